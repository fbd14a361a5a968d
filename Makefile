# "make run" and "make test" need only Go and make.

FIRST_RELEASE := 190e731aa65474799647f7ac4382e75fa7ba6531
GOLANGCI_LINT_VERSION := v2.15.0
TOOLS := $(CURDIR)/bin/tools-$(GOLANGCI_LINT_VERSION)
GOLANGCI_LINT := $(TOOLS)/golangci-lint
NODE_MODULES := node_modules/.package-lock.json
PEER_MODULES := bench/servers/node/$(NODE_MODULES)

# Games and statistics start no goroutines, so the race detector would only slow their tests down.
PURE = $(shell go list ./engine/... ./internal/contest ./internal/lib/matching \
	./internal/service/collusion/detect $(addprefix ./internal/game/,builtin search series))
CONCURRENT = $(filter-out $(PURE),$(shell go list ./...))
# These compile plugins, play thousands of matches or let a day pass on a server's timers,
# which takes minutes with the detector.
COSTLY_TESTS := GoGuest|EndlessRecursion|HoldsZero|HoldZero|OneTimeInTwenty|SuitEveryGame|DemoMatchOfEveryGame
COSTLY_TESTS := $(COSTLY_TESTS)|ExpiresAfterADay|ToppedUpOnceADay|MailIsLimited|TokenCannotRenew|TokenExpiry|TodayBeginsAtMidnight
# "make lint" runs all of vet, so tests need not wait for part of it.
GO_TEST := go test -vet=off

.PHONY: build run test race precompile fuzz e2e e2e-go e2e-browser e2e-torture torture soak bench dist sdk-types lint lint-go lint-js lint-python node-modules

build:
	go build -o bin/parlor ./cmd/parlor

run: build
	bin/parlor serve --demo

test:
	$(GO_TEST) ./...

# Needs cgo and a C compiler.
race:
	$(GO_TEST) -race -skip '$(COSTLY_TESTS)' $(CONCURRENT)

# Fills Go's build cache for the tests of installing and for "make race", which each compile everything anew.
precompile:
	CGO_ENABLED=0 go list -trimpath -export -deps ./cmd/parlor >/dev/null
	go list -race -export -deps -test $(CONCURRENT) >/dev/null

# Runs each fuzz target whose name matches FUZZ, one after another, in the examples' modules too.
FUZZ ?= .
FUZZTIME ?= 1m
fuzz:
	@git grep --untracked -o '^func Fuzz[A-Za-z]*' -- '*_test.go' | while IFS=': ' read -r file _ target; do \
		echo "$$target" | grep -E '$(FUZZ)' || continue; \
		go test -C "$$(dirname "$$file")" -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x $(FUZZFLAGS) || exit; \
	done

# Tests that need more than Go: see CONTRIBUTING.md.
e2e: e2e-go e2e-browser e2e-torture

# The plugin tests lint new modules, and build them offline from what tidy downloads.
# Engines on a short clock run by themselves, since other tests would take their time.
e2e-go: $(NODE_MODULES) $(GOLANGCI_LINT)
	go mod tidy -diff
	PATH="$(TOOLS):$$PATH" $(GO_TEST) -count=1 -timeout 30m -tags e2e -skip ShortClock $$(go list -tags e2e ./e2e/... | grep -v /torture) ./internal/store ./internal/testing/compattest
	$(GO_TEST) -count=1 -tags e2e -run ShortClock ./e2e/bots

e2e-browser: build $(NODE_MODULES)
	node --test --test-concurrency=1 --test-reporter=spec $(wildcard e2e/*/*.test.js e2e/*/*.test.mjs)

# It runs by itself, since it would starve other tests.
e2e-torture:
	$(GO_TEST) -count=1 -timeout 30m -tags e2e ./e2e/torture

# TORTURE takes flags, such as TORTURE="-seed 7 -kills 100 -run SQLite".
torture:
	go test -count=1 -timeout 0 -tags e2e -v ./e2e/torture -kills 500 -rounds 5 $(TORTURE)

# SOAK takes flags, such as SOAK="-soak 2h".
soak:
	go test -count=1 -timeout 0 -tags e2e,soak -v ./e2e/torture -run Soak -pace 700ms -tables 5 $(SOAK)

# Needs Linux, two cores, and what CONTRIBUTING.md lists. BENCH takes flags, such as BENCH="-only moves".
bench: $(PEER_MODULES) bench/bin/released
	cd bench && go build -o bin/ . ./servers/... && taskset -c 1 bin/bench $(BENCH)

# The first release, which the benchmark runs beside the present code.
bench/bin/released:
	source=$$(mktemp -d) && git archive $(FIRST_RELEASE) | tar -x -C "$$source" && \
		go build -C "$$source/bench" -o $(CURDIR)/$@ ./servers/parlor && rm -r "$$source"

dist:
	scripts/dist

# Writes the packages' frame types again, after a change to the schema.
sdk-types:
	go test -count=1 -tags e2e ./e2e/sdk -run FrameTypes -generate

lint: lint-go lint-js lint-python

lint-go: $(GOLANGCI_LINT)
	$(GOLANGCI_LINT) run
	cd bench && $(GOLANGCI_LINT) run

lint-js: $(NODE_MODULES) $(PEER_MODULES)
	npx biome ci --error-on-warnings
	npx tsc

PYTHON_FILES = $(shell git ls-files '*.py')
TYPED_PYTHON_FILES = $(filter-out sdk/python/tests/%,$(filter examples/% sdk/%,$(PYTHON_FILES)))

lint-python:
	$(if $(PYTHON_FILES),flake8 --max-line-length 120 $(PYTHON_FILES))
	$(if $(PYTHON_FILES),mypy --strict $(TYPED_PYTHON_FILES))

$(GOLANGCI_LINT):
	GOBIN=$(TOOLS) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

node-modules: $(NODE_MODULES) $(PEER_MODULES)

$(NODE_MODULES): package.json package-lock.json
	npm ci --no-audit --no-fund

$(PEER_MODULES): bench/servers/node/package-lock.json
	cd bench/servers/node && npm ci --no-audit --no-fund
