package cli

var (
	ParseRecord = parseRecord
	VerdictOn   = verdictOn
)
