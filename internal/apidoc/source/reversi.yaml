paths:
  /api/v1/games:
    post:
      operationId: reversiBook
      tags: [Reversi]
      summary: Book a match
      security: [{player: []}, {token: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [opponent, scheduled_at]
              properties:
                opponent: {type: string}
                scheduled_at: {type: string}
                move_timeout_sec: {type: [integer, string]}
                color: {enum: [black, white, random]}
                illegal_move_policy: {enum: [reject, forfeit]}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {type: object, required: [game], properties: {game: {$ref: "#/components/schemas/ReversiGame"}}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
    get:
      operationId: reversiListGames
      tags: [Reversi]
      summary: Your matches
      security: [{player: []}, {token: []}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [games]
                properties:
                  games: {type: array, items: {$ref: "#/components/schemas/ReversiGame"}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  "/api/v1/games/{id}":
    get:
      operationId: reversiPoll
      tags: [Reversi]
      summary: "Your match, which also gets you ready"
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {type: object, required: [game], properties: {game: {$ref: "#/components/schemas/ReversiGame"}}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  "/api/v1/games/{id}/rules":
    get:
      operationId: reversiGetRules
      tags: [Reversi]
      summary: The rules of your match
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [match]
                properties:
                  match:
                    type: object
                    allOf: [{$ref: "#/components/schemas/ReversiOverview"}]
                    required: [match_id, your_side, your_first_round_color, rules]
                    properties:
                      match_id: {type: string}
                      your_side: {$ref: "#/components/schemas/ReversiSide"}
                      your_first_round_color: {$ref: "#/components/schemas/ReversiColor"}
                      rules: {$ref: "#/components/schemas/ReversiRules"}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  "/api/v1/games/{id}/accept":
    post:
      operationId: reversiAccept
      tags: [Reversi]
      summary: Accept a booking
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {type: object, required: [game], properties: {game: {$ref: "#/components/schemas/ReversiGame"}}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  "/api/v1/games/{id}/withdraw":
    post:
      operationId: reversiWithdraw
      tags: [Reversi]
      summary: Withdraw a booking
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {type: object, required: [game], properties: {game: {$ref: "#/components/schemas/ReversiGame"}}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  "/api/v1/games/{id}/move":
    post:
      operationId: reversiMove
      tags: [Reversi]
      summary: "Play a square, or pass"
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [move], properties: {move: {type: string}}}}}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {type: object, required: [game], properties: {game: {$ref: "#/components/schemas/ReversiGame"}}}
        "400":
          description: Refused
          content:
            application/json:
              schema:
                anyOf:
                  - {type: object, required: [error], properties: {error: {type: string}}}
                  - {$ref: "#/components/schemas/ReversiRejection"}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  /api/v1/users/opponents:
    get:
      operationId: reversiListOpponents
      tags: [Reversi]
      summary: Players whom you can invite
      security: [{player: []}, {token: []}]
      parameters: [{$ref: "#/components/parameters/limit"}, {$ref: "#/components/parameters/offset"}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [opponents]
                properties:
                  opponents:
                    type: array
                    items: {type: object, required: [id, username], properties: {id: {type: integer}, username: {type: string}}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  "/api/v1/games/{id}/live":
    get:
      operationId: reversiGetLive
      tags: [Reversi]
      summary: A match for spectators
      security: []
      parameters: [{name: id, in: path, required: true, schema: {type: string}}, {name: viewer, in: query, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {type: object, required: [live], properties: {live: {$ref: "#/components/schemas/ReversiLive"}}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  "/api/v1/games/{id}/history":
    get:
      operationId: reversiGetHistory
      tags: [Reversi]
      summary: The moves of a match
      security: []
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [history]
                properties:
                  history:
                    type: object
                    allOf: [{$ref: "#/components/schemas/ReversiListing"}]
                    required: [rounds, timeline]
                    properties:
                      rounds: {type: array, items: {$ref: "#/components/schemas/ReversiRound"}}
                      timeline:
                        type: array
                        items:
                          type: object
                          required: [type, label, detail, at]
                          properties:
                            type: {type: string}
                            label: {type: string}
                            detail: {type: string}
                            at: {$ref: "#/components/schemas/ReversiTime"}
                            round: {type: integer}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  /api/v1/games/viewers:
    get:
      operationId: reversiCountViewers
      tags: [Reversi]
      summary: Viewers by match id
      security: []
      parameters: [{name: ids, in: query, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [viewers]
                properties:
                  viewers: {type: object, additionalProperties: {type: integer}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  /api/v1/schedule:
    get:
      operationId: reversiGetSchedule
      tags: [Reversi]
      summary: "Live, coming and recent matches"
      security: []
      parameters: [{name: recent, in: query, schema: {type: integer}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [schedule]
                properties:
                  schedule:
                    type: object
                    required: [live, scheduled, recent]
                    properties:
                      live: {type: array, items: {$ref: "#/components/schemas/ReversiListing"}}
                      scheduled: {type: array, items: {$ref: "#/components/schemas/ReversiListing"}}
                      recent: {type: array, items: {$ref: "#/components/schemas/ReversiListing"}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  /api/v1/ranking:
    get:
      operationId: reversiGetRanking
      tags: [Reversi]
      summary: The ranking
      security: []
      parameters: [{$ref: "#/components/parameters/limit"}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [ranking]
                properties:
                  ranking:
                    type: array
                    items:
                      type: object
                      allOf: [{$ref: "#/components/schemas/ReversiUser"}, {$ref: "#/components/schemas/Tally"}]
                      required: [rank, matches_played, win_rate]
                      properties:
                        rank: {type: integer}
                        matches_played: {type: integer}
                        win_rate: {type: number}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  "/api/v1/players/{username}":
    get:
      operationId: reversiGetPlayer
      tags: [Reversi]
      summary: A player's record
      security: []
      parameters: [{name: username, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [player]
                properties:
                  player:
                    type: object
                    allOf: [{$ref: "#/components/schemas/ReversiUser"}]
                    required: [matches, rounds, recent_matches]
                    properties:
                      matches:
                        type: object
                        allOf: [{$ref: "#/components/schemas/Tally"}]
                        required: [win_rate, played]
                        properties:
                          win_rate: {type: number}
                          played: {type: integer}
                      rounds:
                        type: object
                        required: [won, lost, drawn, played]
                        properties:
                          won: {type: integer}
                          lost: {type: integer}
                          drawn: {type: integer}
                          played: {type: integer}
                      recent_matches: {type: array, items: {$ref: "#/components/schemas/ReversiListing"}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  /api/v1/test/ping:
    get:
      operationId: reversiPing
      tags: [Reversi]
      summary: Check your key
      security: [{player: []}, {token: []}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [ping]
                properties:
                  ping:
                    type: object
                    required: [ok, username, server_time]
                    properties:
                      ok: {const: true}
                      username: {type: string}
                      server_time: {$ref: "#/components/schemas/ReversiTime"}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  /api/v1/test/start:
    post:
      operationId: reversiStartTest
      tags: [Reversi]
      summary: Begin a test match
      security: [{player: []}, {token: []}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {type: object, required: [test], properties: {test: {$ref: "#/components/schemas/ReversiTest"}}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  /api/v1/test/runs/latest:
    get:
      operationId: reversiGetLatestTest
      tags: [Reversi]
      summary: Your latest checklist
      security: [{player: []}, {token: []}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {type: object, required: [test], properties: {test: {$ref: "#/components/schemas/ReversiTest"}}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
  "/api/v1/test/runs/{run}":
    get:
      operationId: reversiGetTest
      tags: [Reversi]
      summary: One of your checklists
      security: [{player: []}, {token: []}]
      parameters: [{name: run, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {type: object, required: [test], properties: {test: {$ref: "#/components/schemas/ReversiTest"}}}
        default: {$ref: "#/components/responses/ReversiRefusal"}
