export CGO_ENABLED := 0

PREFIX ?= /usr/local
PYTHON ?= python3
FUZZTIME ?= 10m
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

PROGRAMS := nlpx $(notdir $(wildcard plugins/*/nlpx-solver-*))

# What "nlpx version" says. A copy of the source may lie within another project's clone.
describe = $(if $(wildcard .git),$(shell git describe --dirty $(1) 2>/dev/null))
VERSION := $(or $(call describe,--tags --match 'v[0-9]*'),v0.0.0-devel)
COMMIT := $(call describe,--always --abbrev=40 --exclude '*')
RELEASE := github.com/nlpx-go/nlpx/internal/release
STAMP := -X $(RELEASE).version=$(VERSION) -X $(RELEASE).commit=$(COMMIT)

# Not every shell expands the ~ of PREFIX=~/.local. The markers keep spaces as they are.
prefix = $(subst <start>,,$(subst <start>~/,$(HOME)/,<start>$(PREFIX)))
# Where to install, quoted for the shell.
target = '$(subst ','\'',$(DESTDIR)$(prefix))'
# Where each shell looks, under PREFIX/share.
completion.bash := bash-completion/completions/nlpx
completion.zsh := zsh/site-functions/_nlpx
completion.fish := fish/vendor_completions.d/nlpx.fish
SHELLS := bash zsh fish

# Modules of their own, which ./... leaves out.
EXAMPLES := $(dir $(wildcard examples/*/go.mod))

TOOLS := .tools
GOLANGCI := v2.15.0
PYTHON_LINTERS := ruff==0.17.8 mypy==2.5.0 numpy==2.4.6

# Files of the project, committed or not yet.
sources = $(wildcard $(shell git ls-files --cached --others --exclude-standard '$(1)'))

.PHONY: build test promises test-examples race fuzz tidy lint lint-go lint-python solvers bench cute install uninstall dist generate clean

build:
	go build -ldflags "$(STAMP)" -o bin/ ./cmd/nlpx ./plugins/.../nlpx-solver-...

# Go's test cache cannot see a change in a plugin or a solver's library.
test: test-examples
	go test -count=1 ./...

test-examples: build
	$(foreach e,$(EXAMPLES),NLPX_PLUGIN_PATH="$(CURDIR)/bin" go -C $(e) test -count=1 ./... &&) true

# Adds what is new in the API, the language, the commands and the output to internal/compat/testdata. It removes nothing.
promises:
	NLPX_RECORD=1 go test -count=1 -run Promised ./internal/compat ./internal/lang ./pkg/cli ./pkg/solver/plugin

# The tests that solve from several goroutines, under the race detector, which needs a C compiler.
race:
	CGO_ENABLED=1 go test -race -count=1 -vet=off -run 'Concurrent|Goroutines|BestOf|Jobs|SweepStreams|SlowInput|IsCutShort' \
		. ./internal/ipm ./internal/ordered ./internal/sweep ./internal/randommodel ./pkg/solver/plugin

# Go fuzzes one function at a time.
fuzz:
	@set -e; for package in $$(go list ./...); do \
		tests=$$(go test -list '^Fuzz' $$package); \
		for name in $$(echo "$$tests" | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) $$package; \
		done; \
	done

# The examples repeat the versions in go.mod, so they follow each change of it.
tidy:
	$(foreach m,. $(EXAMPLES),go -C $(m) mod tidy &&) true

lint: lint-go lint-python

lint-go: $(TOOLS)/golangci-lint-$(GOLANGCI)
	@unformatted=$$(gofmt -l $(call sources,*.go) </dev/null) && test -z "$$unformatted" \
		|| { echo "gofmt would change:" $$unformatted; exit 1; }
	$(foreach m,. $(EXAMPLES),(cd $(m) && "$(CURDIR)/$(TOOLS)/bin/golangci-lint" run ./...) &&) true

lint-python: $(TOOLS)/python-linters
	$(TOOLS)/venv/bin/ruff check .
	$(TOOLS)/venv/bin/mypy --config-file bench/mypy.ini --ignore-missing-imports $(call sources,*.py)

# All of them, or some, as in: make solvers SOLVERS="ipopt uno"
solvers:
	@PYTHON="$(PYTHON)" scripts/install-solvers $(SOLVERS)

# Flags go in BENCH, as in: make bench BENCH="-parts families -sizes usual"
bench:
	bench/run $(BENCH)

# Flags and names of problems go in CUTE, as in: make cute CUTE=-quick
cute:
	go run ./bench/cute $(CUTE)

# Go is seldom on sudo's PATH, so "make build && sudo make install" installs what was built.
install: $(if $(wildcard bin/nlpx),$(if $(shell command -v go 2>/dev/null),build),build)
	umask 022 && mkdir -p $(target)/bin $(foreach s,$(SHELLS),$(target)/share/$(dir $(completion.$(s))))
	install $(PROGRAMS:%=bin/%) $(target)/bin
	$(foreach s,$(SHELLS),bin/nlpx completion $(s) >$(target)/share/$(completion.$(s)) \
		&& chmod 644 $(target)/share/$(completion.$(s)) &&) true

uninstall:
	rm -f $(foreach p,$(PROGRAMS),$(target)/bin/$(p)) $(foreach s,$(SHELLS),$(target)/share/$(completion.$(s)))

# All platforms, or some, as in: make dist PLATFORMS=linux/amd64
dist:
	go run ./internal/release/dist -version $(VERSION) -ldflags "-s $(STAMP)" $(PLATFORMS)

# The generated code is committed, so only a change of the protocol needs protoc.
generate:
	GOBIN="$(CURDIR)/$(TOOLS)/bin" go install google.golang.org/protobuf/cmd/protoc-gen-go@v1.36.6
	GOBIN="$(CURDIR)/$(TOOLS)/bin" go install google.golang.org/grpc/cmd/protoc-gen-go-grpc@v1.5.1
	cd internal/pluginpb && PATH="$(CURDIR)/$(TOOLS)/bin:$$PATH" protoc \
		--go_out=paths=source_relative:. --go-grpc_out=paths=source_relative:. plugin.proto

clean:
	rm -rf bin dist

$(TOOLS)/golangci-lint-$(GOLANGCI):
	GOBIN="$(CURDIR)/$(TOOLS)/bin" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI)
	touch $@

# mypy checks against NumPy's types; the large peers of the benchmark stay out.
$(TOOLS)/python-linters: Makefile
	$(PYTHON) -m venv $(TOOLS)/venv
	$(TOOLS)/venv/bin/pip install --quiet --disable-pip-version-check $(PYTHON_LINTERS)
	touch $@
