version: "2"

run:
  build-tags: [e2e, soak]
  # CI lints the project while a test lints a new module.
  allow-parallel-runners: true

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/parlor/parlor]

linters:
  enable: [bodyclose, depguard, errorlint, misspell, nolintlint, revive, rowserrcheck, unconvert, usetesting]
  exclusions:
    presets: [std-error-handling]
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    # Imports point one way: transports → services → room → engine. Tests obey
    # too, and reach a whole server only through package parlor or parlortest.
    depguard:
      rules:
        engine:
          files: ["**/engine/**", "**/internal/game/{opening,series,text,validate,wasm}/**"]
          list-mode: lax
          allow:
            - github.com/parlor/parlor/engine
            - github.com/parlor/parlor/internal/lib/durable
            - github.com/parlor/parlor/internal/lib/jsonappend
            - github.com/parlor/parlor/internal/lib/rawjson
            - github.com/parlor/parlor/internal/lib/syspath
            - github.com/parlor/parlor/internal/game/opening
            - github.com/parlor/parlor/internal/game/roomoption
            - github.com/parlor/parlor/internal/game/series
            - github.com/parlor/parlor/internal/game/text
            - github.com/parlor/parlor/internal/game/validate
            - github.com/parlor/parlor/internal/game/wasm
          deny:
            - { pkg: github.com/parlor/parlor, desc: a game knows only the engine contract }
            - { pkg: net/http, desc: a game does no I/O }
            - { pkg: database/sql, desc: a game does no I/O }
        frames:
          files: ["**/wsproto/*.go"]
          list-mode: lax
          allow: [github.com/parlor/parlor/wsproto$, github.com/parlor/parlor/internal/game/roomoption$]
          deny:
            - { pkg: github.com/parlor/parlor, desc: wsproto holds only types }
        sdk:
          files: ["**/wsproto/client/**", "!$test"]
          list-mode: lax
          allow: [github.com/parlor/parlor/wsproto$]
          deny:
            - { pkg: github.com/parlor/parlor, desc: the SDK imports only wsproto }
        room:
          files: ["**/room/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/parlor/parlor/engine$
            - github.com/parlor/parlor/internal/lib
            - github.com/parlor/parlor/internal/roomlog$
            - github.com/parlor/parlor/internal/game/opening$
            - github.com/parlor/parlor/internal/game/roomoption$
            - github.com/parlor/parlor/internal/game/series$
            - github.com/parlor/parlor/internal/game/terms$
            - github.com/parlor/parlor/wsproto$
          deny:
            - { pkg: github.com/parlor/parlor, desc: "the hub knows no game, service or transport" }
            - { pkg: net/http, desc: the hub knows no HTTP }
        lib:
          files: ["**/internal/lib/**"]
          list-mode: lax
          allow: [github.com/parlor/parlor/internal/lib]
          deny:
            - { pkg: github.com/parlor/parlor, desc: a helper knows nothing of Parlor }
        services:
          files: ["**/internal/**", "!**/rest/**", "!**/web/**", "!**/internal/cli/**", "!**/internal/app/**"]
          list-mode: lax
          deny:
            - { pkg: github.com/parlor/parlor/rest, desc: a service knows no transport }
            - { pkg: github.com/parlor/parlor/web, desc: a service knows no transport }
            - { pkg: github.com/parlor/parlor/wsproto/gateway, desc: a service knows no transport }
        transports:
          files: ["**/rest/**", "**/web/**", "**/wsproto/**"]
          list-mode: lax
          deny:
            - { pkg: github.com/parlor/parlor/internal/store, desc: a transport declares the interface that it needs }
        audit:
          files: ["**/e2e/torture/internal/audit/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/parlor/parlor, desc: the audit shares no code with what it judges }
        sql:
          files: ["$all", "!**/internal/store/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: database/sql, desc: SQL stays in the store }
