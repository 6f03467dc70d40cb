# The front of the waf build in wscript. docs/building.md describes each target.
PREFIX ?= /usr/local
WAF = build/waf
CONFIGURE = --prefix=$(PREFIX) $(if $(LIBDIR),--libdir=$(LIBDIR))

.PHONY: all product configured sanitize fuzzers test test-slow test-sanitize lint demo clean
.NOTPARALLEL:

all: configured
	@$(WAF) build

product: configured
	@$(WAF) build --targets=library,command,add-on

configured:
	@if [ ! out/configured -nt wscript ] || [ "$$(cat out/configured)" != "$(CONFIGURE)" ]; then \
	    build/setup build && $(WAF) configure $(CONFIGURE) && echo "$(CONFIGURE)" >out/configured; \
	fi

sanitize: configured
	@$(WAF) sanitize

fuzzers: configured
	@$(WAF) fuzz

test:
	@build/setup build run test
	@$(MAKE) --no-print-directory all
	@tests/run $(T)

test-slow:
	@build/setup build run test
	@sed -n 's/^unpack-\(.*\):.*/\1/p' build/packages | uniq | xargs -n 1 build/unpack >/dev/null
	@$(MAKE) --no-print-directory all
	@tests/run --slow $(T)

test-sanitize:
	@build/setup build run test
	@$(MAKE) --no-print-directory sanitize
	@tests/run --sanitize $(T)

lint:
	@build/lint/run

demo:
	@build/setup build run
	@$(MAKE) --no-print-directory all
	@build/demo

clean:
	rm -rf out .lock-waf*
