module example.com/connect-four

go 1.26.0

require (
	github.com/parlor/parlor v0.0.0
	github.com/stretchr/testify v1.12.1
)

replace github.com/parlor/parlor => ../..
