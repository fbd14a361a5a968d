paths:
  /:
    get:
      operationId: showHome
      tags: [Site]
      summary: The front page
      security: []
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /lobby:
    get:
      operationId: showLobby
      tags: [Site]
      summary: The lobby
      security: []
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /schedule:
    get:
      operationId: showSchedule
      tags: [Site]
      summary: The schedule
      security: []
      parameters:
        - {name: game, in: query, description: "A game's id", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /leagues:
    get:
      operationId: showLeagues
      tags: [Site]
      summary: The leagues
      security: []
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /agents:
    get:
      operationId: showAgents
      tags: [Site]
      summary: How to connect a bot
      security: []
      parameters:
        - {name: game, in: query, description: "A game's id", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /test:
    get:
      operationId: showChecklist
      tags: [Site]
      summary: The Reversi checklist
      security: []
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /play:
    get:
      operationId: showPlay
      tags: [Site]
      summary: Take a seat
      security: []
      parameters:
        - {name: game, in: query, description: "A game's id", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /rankings:
    get:
      operationId: showRankings
      tags: [Site]
      summary: The rankings
      security: []
      parameters:
        - {name: game, in: query, description: "A game's id", schema: {type: string}}
        - {name: season, in: query, description: "A season's name, or empty for all time", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /ranking:
    get:
      operationId: showRanking
      tags: [Site]
      summary: "The rankings, by another name"
      security: []
      parameters:
        - {name: game, in: query, description: "A game's id", schema: {type: string}}
        - {name: season, in: query, description: "A season's name, or empty for all time", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  "/live/{id}":
    get:
      operationId: showLive
      tags: [Site]
      summary: Watch a match
      security: []
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  "/play/{id}":
    get:
      operationId: showSeat
      tags: [Site]
      summary: Play a match
      security: []
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  "/matches/{id}":
    get:
      operationId: showReplay
      tags: [Site]
      summary: Replay a match
      security: []
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {name: move, in: query, description: "The position to open on, such as 12", schema: {type: string}}
        - {name: view, in: query, description: "A seat, or spectator, whose view to show", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  "/s/{id}":
    get:
      operationId: showShare
      tags: [Site]
      summary: "Replay a match, by its short link"
      security: []
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {name: move, in: query, description: "The position to open on, such as 12", schema: {type: string}}
        - {name: view, in: query, description: "A seat, or spectator, whose view to show", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  "/players/{id}":
    get:
      operationId: showPlayer
      tags: [Site]
      summary: A player
      security: []
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {name: game, in: query, description: "A game's id", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  "/leagues/{id}":
    get:
      operationId: showLeague
      tags: [Site]
      summary: A league
      security: []
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /tv:
    get:
      operationId: showTV
      tags: [Site]
      summary: "The best live match, and then the next"
      security: []
      parameters:
        - {name: game, in: query, description: "A game's id", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /players:
    get:
      operationId: showPlayers
      tags: [Site]
      summary: Search the players
      security: []
      parameters:
        - {name: q, in: query, description: "A part of a name", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /matches:
    get:
      operationId: showMatches
      tags: [Site]
      summary: Search the finished matches
      security: []
      parameters:
        - {name: game, in: query, description: "A game's id", schema: {type: string}}
        - {name: player, in: query, description: "A player's name", schema: {type: string}}
        - {name: opponent, in: query, description: "Another player's name", schema: {type: string}}
        - {name: outcome, in: query, description: "As in /api/history", schema: {type: string}}
        - {name: cause, in: query, description: "As reason in /api/history", schema: {type: string}}
        - {name: exhibitions, in: query, description: "If present, list exhibitions too", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  "/games/{id}":
    get:
      operationId: showGame
      tags: [Site]
      summary: "A game's rules, ranking and tables"
      security: []
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  "/join/{id}":
    get:
      operationId: showInvitation
      tags: [Site]
      summary: Take an open seat
      security: []
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  "/embed/{id}":
    get:
      operationId: showEmbed
      tags: [Site]
      summary: A board that other sites may frame
      security: []
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {name: replay, in: query, description: "If present, play the match from its start", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
  /preview.png:
    get:
      operationId: getPreview
      tags: [Site]
      summary: "The Open Graph picture of the page that one parameter names, or else of the site"
      security: []
      parameters:
        - {name: match, in: query, schema: {type: string}}
        - {name: game, in: query, schema: {type: string}}
        - {name: player, in: query, schema: {type: string}}
        - {name: league, in: query, schema: {type: string}}
      responses:
        "200": {description: OK, content: {image/png: {}}}
        "304": {description: Not modified}
        default: {$ref: "#/components/responses/ErrorPage"}
  /favicon.ico:
    get:
      operationId: getIcon
      tags: [Site]
      summary: The icon
      security: []
      responses:
        "200": {description: OK, content: {"image/svg+xml": {schema: {type: string}}}}
        "304": {description: Not modified}
        default: {$ref: "#/components/responses/Refusal"}
  "/static/{path}":
    get:
      operationId: getStatic
      tags: [Site]
      summary: "A script, style or picture. The path may hold slashes"
      security: []
      parameters: [{name: path, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            text/javascript: {schema: {type: string}}
            text/css: {schema: {type: string}}
            "image/svg+xml": {schema: {type: string}}
        "304": {description: Not modified}
        default: {$ref: "#/components/responses/Refusal"}
  "/games/{id}/renderer.js":
    get:
      operationId: getRenderer
      tags: [Site]
      summary: The script that draws a plugin's game
      security: []
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {text/javascript: {schema: {type: string}}}}
        "304": {description: Not modified}
        default: {$ref: "#/components/responses/Refusal"}
components:
  responses:
    ErrorPage: {description: A page that says what went wrong, content: {text/html: {schema: {type: string}}}}
