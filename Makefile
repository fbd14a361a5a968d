# "make run" and "make test" need only Go and make.

GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := bin/golangci-lint-$(GOLANGCI_LINT_VERSION)

# The race detector needs cgo and a C compiler.
RACE := $(shell [ "$$(go env CGO_ENABLED)" = 1 ] && command -v "$$(go env CC)" >/dev/null && echo -race)
# Games start no goroutines, so the detector would only slow their tests down.
PURE = $(filter-out %/engine/wasm %/engine/wasm/%,$(shell go list ./engine/... ./internal/series/...))
CONCURRENT = $(filter-out $(PURE),$(shell go list ./...))

.PHONY: build run test e2e lint lint-go lint-python

build:
	go build -o bin/parlor ./cmd/parlor

run: build
	bin/parlor serve --demo

test:
	go test $(PURE)
	go test $(RACE) $(CONCURRENT)

# Tests that need more than Go: see CONTRIBUTING.md.
e2e:
	go test -count=1 -timeout 30m -tags e2e ./e2e/...

lint: lint-go lint-python

lint-go: $(GOLANGCI_LINT)
	go vet -tags e2e ./...
	$(GOLANGCI_LINT) run

PYTHON_FILES = $(shell git ls-files '*.py')

lint-python:
	$(if $(PYTHON_FILES),flake8 --max-line-length 120 $(PYTHON_FILES))
	$(if $(PYTHON_FILES),mypy --strict $(filter examples/%,$(PYTHON_FILES)))

$(GOLANGCI_LINT):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
	mv bin/golangci-lint $@
