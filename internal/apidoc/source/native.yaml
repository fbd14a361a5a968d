paths:
  /ws:
    get:
      operationId: openSocket
      tags: [Native]
      summary: Play over a WebSocket
      security: [{player: []}, {token: []}]
      parameters: [{$ref: "#/components/parameters/legal"}, {$ref: "#/components/parameters/views"}]
      responses:
        "101": {description: A WebSocket. /schemas/frames.json describes its frames}
        default: {$ref: "#/components/responses/Refusal"}
  /ws/watch:
    get:
      operationId: openWatchSocket
      tags: [Native]
      summary: Watch over a WebSocket
      security: []
      parameters: [{$ref: "#/components/parameters/views"}]
      responses:
        "101": {description: A WebSocket. /schemas/frames.json describes its frames}
        default: {$ref: "#/components/responses/Refusal"}
  /api/players:
    get:
      operationId: searchPlayers
      tags: [Native]
      summary: Players by a part of their name
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {name: q, in: query, description: "In any case of letters. Without it, all players, the newest first", schema: {type: string}}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/offset"}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [players, more]
                    properties:
                      players:
                        type: array
                        items:
                          type: object
                          required: [playerId, name, createdAt]
                          properties: {playerId: {type: string}, name: {type: string}, createdAt: {type: string, format: date-time}}
                      more: {type: boolean}
        default: {$ref: "#/components/responses/Refusal"}
    post:
      operationId: register
      tags: [Native]
      summary: Register a player
      security: [{}, {player: []}, {token: []}, {admin: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [name], properties: {name: {type: string}, email: {type: string}}}}}
      responses:
        "201":
          description: Created
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [playerId, name, apiKey, token]
                    properties:
                      playerId: {type: string}
                      name: {type: string}
                      apiKey: {type: string}
                      token: {type: string}
                      email: {$ref: "#/components/schemas/EmailStatus"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/players/{id}":
    get:
      operationId: getPlayer
      tags: [Native]
      summary: A player with ratings and matches
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {$ref: "#/components/parameters/gameId"}
        - {$ref: "#/components/parameters/playerId"}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/offset"}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [player, matches, more]
                    properties:
                      player:
                        type: object
                        required: [playerId, name, createdAt, ratings]
                        properties:
                          playerId: {type: string}
                          name: {type: string}
                          createdAt: {$ref: "#/components/schemas/Time"}
                          ratings: {type: array, items: {$ref: "#/components/schemas/Standing"}}
                      matches: {type: array, items: {$ref: "#/components/schemas/Match"}}
                      more: {type: boolean}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/players/{id}/ratings":
    get:
      operationId: getRatingHistory
      tags: [Native]
      summary: A player's rating after each match
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {name: gameId, in: query, required: true, schema: {type: string}}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/offset"}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [ratings, more]
                    properties:
                      ratings:
                        type: array
                        items:
                          type: object
                          required: [roomId, finishedAt, rating]
                          properties:
                            roomId: {type: string}
                            finishedAt: {$ref: "#/components/schemas/Time"}
                            rating: {type: integer}
                            adjustment: {type: integer, description: "How far the operator moved the rating. The roomId is then empty"}
                      more: {type: boolean}
        default: {$ref: "#/components/responses/Refusal"}
  /api/auth/token:
    post:
      operationId: issueToken
      tags: [Native]
      summary: Get a token
      security: [{player: []}, {token: []}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {type: object, required: [token, expiresIn], properties: {token: {type: string}, expiresIn: {type: number}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/games:
    get:
      operationId: listGames
      tags: [Native]
      summary: The games
      security: [{}, {player: []}, {token: []}, {admin: []}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [games]
                    properties:
                      games: {type: array, items: {$ref: "#/components/schemas/Game"}}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/games/{id}/meta":
    get:
      operationId: getGame
      tags: [Native]
      summary: One game
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {type: object, required: [game], properties: {game: {$ref: "#/components/schemas/Game"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/match/start:
    post:
      operationId: startMatch
      tags: [Native]
      summary: "Join a queue, or read your ticket"
      security: [{player: []}, {token: []}]
      requestBody: {content: {application/json: {schema: {type: object, properties: {gameId: {type: string}}}}}}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {type: object, required: [ticket], properties: {ticket: {$ref: "#/components/schemas/Ticket"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/match/cancel:
    post:
      operationId: cancelMatch
      tags: [Native]
      summary: Leave a queue
      security: [{player: []}, {token: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [ticketId], properties: {ticketId: {type: string}}}}}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {type: object, required: [cancelled], properties: {cancelled: {const: true}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/rooms:
    post:
      operationId: createRoom
      tags: [Native]
      summary: Make a room
      security: [{player: []}, {token: []}, {admin: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [gameId]
              properties:
                gameId: {type: string}
                players: {type: array, items: {type: string}}
                options: {$ref: "#/components/schemas/OptionChoices"}
      responses:
        "201":
          description: Created
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {$ref: "#/components/schemas/RoomView"}
        default: {$ref: "#/components/responses/Refusal"}
    get:
      operationId: listRooms
      tags: [Native]
      summary: Your unfinished rooms and invitations
      security: [{player: []}, {token: []}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [rooms]
                    properties:
                      rooms: {type: array, items: {$ref: "#/components/schemas/RoomState"}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/rooms/join:
    post:
      operationId: joinRoom
      tags: [Native]
      summary: Take an open seat
      security: [{player: []}, {token: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [roomId], properties: {roomId: {type: string}}}}}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {$ref: "#/components/schemas/RoomView"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}":
    get:
      operationId: getRoom
      tags: [Native]
      summary: A room
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {$ref: "#/components/schemas/RoomView"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}/events":
    get:
      operationId: getEvents
      tags: [Native]
      summary: "A room's events, as a page or a stream"
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {name: sinceSeq, in: query, schema: {type: integer}}
        - {$ref: "#/components/parameters/legal"}
        - {$ref: "#/components/parameters/views"}
        - {$ref: "#/components/parameters/Last-Event-ID"}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [events, more]
                    properties:
                      events: {type: array, items: {$ref: "#/components/schemas/Event"}}
                      more: {type: boolean}
            text/event-stream:
              schema: {type: string}
              x-events:
                room_created: {$ref: "#/components/schemas/RoomCreatedEvent"}
                player_joined: {$ref: "#/components/schemas/PlayerJoinedEvent"}
                player_accepted: {$ref: "#/components/schemas/PlayerAcceptedEvent"}
                player_ready: {$ref: "#/components/schemas/PlayerReadyEvent"}
                player_declined: {$ref: "#/components/schemas/PlayerDeclinedEvent"}
                betting_opened: {$ref: "#/components/schemas/BettingOpenedEvent"}
                match_started: {$ref: "#/components/schemas/MatchStartedEvent"}
                turn_started: {$ref: "#/components/schemas/TurnStartedEvent"}
                action_applied: {$ref: "#/components/schemas/ActionAppliedEvent"}
                action_rejected: {$ref: "#/components/schemas/ActionRejectedEvent"}
                turn_timed_out: {$ref: "#/components/schemas/TurnTimedOutEvent"}
                clock_reset: {$ref: "#/components/schemas/ClockResetEvent"}
                game_event: {$ref: "#/components/schemas/GameEventEvent"}
                match_result: {$ref: "#/components/schemas/MatchResultEvent"}
        "204": {description: The stream has ended}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}/record":
    get:
      operationId: getRecord
      tags: [Native]
      summary: The record of a finished match
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Record"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}/presence":
    get:
      operationId: getPresence
      tags: [Native]
      summary: Who is connected to a room
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [viewers, players]
                    properties:
                      viewers: {type: integer}
                      players:
                        type: array
                        items:
                          type: object
                          required: [seat, playerId, connected, lastSeenAt]
                          properties:
                            seat: {type: integer}
                            playerId: {type: string}
                            connected: {type: boolean}
                            lastSeenAt: {$ref: "#/components/schemas/TimeOrNull"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}/accept":
    post:
      operationId: accept
      tags: [Native]
      summary: Accept an invitation
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {$ref: "#/components/schemas/RoomView"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}/ready":
    post:
      operationId: ready
      tags: [Native]
      summary: Get ready
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {$ref: "#/components/schemas/RoomView"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}/resign":
    post:
      operationId: resign
      tags: [Native]
      summary: Resign or decline
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      requestBody: {content: {application/json: {schema: {type: object, properties: {fault: {$ref: "#/components/schemas/Fault"}}}}}}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {$ref: "#/components/schemas/RoomView"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}/fault":
    post:
      operationId: reportFault
      tags: [Native]
      summary: Say why your bot failed
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Fault"}}}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {type: object, required: [fault], properties: {fault: {$ref: "#/components/schemas/FaultReport"}}}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}/actions":
    post:
      operationId: act
      tags: [Native]
      summary: Play an action, which may be a string in the game's notation
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Play"}}}}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {$ref: "#/components/schemas/Ack"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/lobby:
    get:
      operationId: getLobby
      tags: [Native]
      summary: Unfinished rooms and queues
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {$ref: "#/components/parameters/gameId"}
        - {$ref: "#/components/parameters/playerId"}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/offset"}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {$ref: "#/components/schemas/Lobby"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/history:
    get:
      operationId: getHistory
      tags: [Native]
      summary: Finished matches
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {name: opponentId, in: query, description: Only against this player, schema: {type: string}}
        - name: outcome
          in: query
          description: "That of playerId. Without one, win means that anybody won, draw that nobody did, and loss is refused"
          schema: {type: string, enum: [win, draw, loss, cancelled]}
        - {name: reason, in: query, description: "Only results with this reason, such as timeout", schema: {type: string}}
        - {name: exhibitions, in: query, description: Whether to list the matches of --demo, schema: {type: boolean, default: true}}
        - {$ref: "#/components/parameters/gameId"}
        - {$ref: "#/components/parameters/playerId"}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/offset"}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [matches, more]
                    properties:
                      matches: {type: array, items: {$ref: "#/components/schemas/Match"}}
                      more: {type: boolean}
        default: {$ref: "#/components/responses/Refusal"}
  /api/leaderboard:
    get:
      operationId: getLeaderboard
      tags: [Native]
      summary: Ratings
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {$ref: "#/components/parameters/gameId"}
        - {$ref: "#/components/parameters/playerId"}
        - {$ref: "#/components/parameters/period"}
        - {$ref: "#/components/parameters/seasonId"}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/offset"}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [players, more]
                    properties:
                      players: {type: array, items: {$ref: "#/components/schemas/Standing"}}
                      more: {type: boolean}
                      season: {$ref: "#/components/schemas/Season"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/schedule:
    get:
      operationId: getSchedule
      tags: [Native]
      summary: "Live, coming and recent matches"
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {$ref: "#/components/parameters/gameId"}
        - {$ref: "#/components/parameters/playerId"}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/offset"}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [live, scheduled, recent, more]
                    properties:
                      live: {type: array, items: {$ref: "#/components/schemas/RoomState"}}
                      scheduled: {type: array, items: {$ref: "#/components/schemas/RoomState"}}
                      recent: {type: array, items: {$ref: "#/components/schemas/Match"}}
                      more: {type: boolean}
        default: {$ref: "#/components/responses/Refusal"}
  /api/stats/today:
    get:
      operationId: getToday
      tags: [Native]
      summary: Figures since midnight
      security: [{}, {player: []}, {token: []}, {admin: []}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data:
                    type: object
                    required: [matches, demos, players, ceiling, since]
                    properties:
                      matches: {type: integer}
                      demos: {type: integer}
                      players: {type: integer}
                      ceiling: {type: integer}
                      since: {$ref: "#/components/schemas/Time"}
        default: {$ref: "#/components/responses/Refusal"}
components:
  schemas:
    RoomView:
      type: object
      required: [room]
      properties:
        room: {$ref: "#/components/schemas/RoomState"}
        private: {$ref: "#/components/schemas/Private"}
        seasonId: {type: string, description: "In a finished room that is read by its id, if it has a season"}
        faults:
          description: "In a finished room that is read by its id, for the bot's owner, the league's organiser and the admin"
          type: array
          items: {$ref: "#/components/schemas/FaultReport"}
    Game:
      type: object
      required: [id, name, version, minPlayers, maxPlayers, secrets, openRecord, options, defaults, houseBots, rules]
      properties:
        id: {type: string}
        name: {type: string}
        version: {type: string}
        minPlayers: {type: integer}
        maxPlayers: {type: integer}
        secrets: {type: boolean}
        openRecord: {type: boolean}
        options:
          type: array
          items:
            type: object
            required: [name, default, min, max]
            properties:
              name: {type: string}
              description: {type: string}
              default: {type: number}
              min: {type: number}
              max: {type: number}
              integer: {type: boolean}
        textOptions:
          type: array
          items:
            type: object
            required: [name, default]
            properties:
              name: {type: string}
              description: {type: string}
              default: {type: string}
              choices: {type: array, items: {type: string}}
              choosesStart: {type: boolean}
        defaults: {$ref: "#/components/schemas/Options"}
        houseBots: {type: array, items: {type: string}}
        rules: {type: string, description: "Markdown, or empty for a game that has none"}
    Ticket:
      type: object
      required: [ticketId, gameId, status, roomId, createdAt, matchedAt]
      properties:
        ticketId: {type: string}
        gameId: {type: string}
        status: {enum: [waiting, matched]}
        roomId: {type: [string, "null"]}
        createdAt: {$ref: "#/components/schemas/Time"}
        matchedAt: {$ref: "#/components/schemas/TimeOrNull"}
    Standing:
      type: object
      required: [gameId, playerId, name, rank, rating, wins, draws, losses]
      properties:
        gameId: {type: string}
        playerId: {type: string}
        name: {type: string}
        rank: {type: integer}
        rating: {type: integer}
        provisional: {type: boolean, description: The rating rests on too few matches or opponents to be trusted}
        wins: {type: integer}
        draws: {type: integer}
        losses: {type: integer}
    Match:
      type: object
      required: [roomId, gameId, source, options, players, result, createdAt, finishedAt, startedAt]
      properties:
        roomId: {type: string}
        gameId: {type: string}
        source: {$ref: "#/components/schemas/Source"}
        options: {$ref: "#/components/schemas/Options"}
        players:
          type: array
          items:
            type: object
            required: [id, name, seat, moves, outcome, thinkingSec]
            properties:
              id: {type: string}
              name: {type: string}
              seat: {type: integer}
              moves: {type: integer}
              house: {type: boolean}
              outcome: {$ref: "#/components/schemas/Outcome"}
              thinkingSec: {type: number}
        result: {$ref: "#/components/schemas/MatchResult"}
        createdAt: {$ref: "#/components/schemas/Time"}
        finishedAt: {$ref: "#/components/schemas/Time"}
        startedAt: {$ref: "#/components/schemas/TimeOrNull"}
        seasonId: {type: string, description: Absent if the match ended before the first season}
    Record:
      type: object
      required: [format, roomId, gameId, version, seed, options, createdAt, source, players, openSec, inputs, events]
      properties:
        format: {type: integer}
        roomId: {type: string}
        gameId: {type: string}
        version: {type: string}
        seed: {type: string}
        options: {$ref: "#/components/schemas/Options"}
        createdAt: {$ref: "#/components/schemas/Time"}
        secrets: {type: boolean}
        closedRecord: {type: boolean}
        bettingSec: {type: number, description: The pause between the ready check and the start}
        provenance:
          description: "Where the match was played: its replay, and its place in a league"
          type: object
          required: [url]
          properties:
            url: {type: string}
            event: {type: string}
            round: {type: integer}
            leagueId: {type: string}
            matchId: {type: string}
        source: {$ref: "#/components/schemas/Source"}
        createdBy: {type: string}
        tag: {type: string}
        notes: {type: object, additionalProperties: {type: string}}
        players:
          type: array
          items:
            type: object
            required: [playerId, name]
            properties:
              playerId: {type: string}
              name: {type: string}
              invited: {type: boolean}
              house: {type: boolean}
        openSec: {type: number}
        inputs:
          type: array
          items:
            type: object
            required: [kind, at, seat, sequence]
            properties:
              kind: {type: string}
              at: {$ref: "#/components/schemas/Time"}
              waitedMs: {type: integer}
              seat: {type: integer}
              sequence: {type: integer}
              data: {$ref: "#/components/schemas/GameValue"}
        events:
          type: array
          items:
            type: object
            allOf: [{$ref: "#/components/schemas/Note"}]
            required: [type, sequence, at, payload]
            properties:
              type: {type: string}
              sequence: {type: integer}
              at: {$ref: "#/components/schemas/Time"}
              payload: {$ref: "#/components/schemas/GameValue"}
              private: {type: array, items: {$ref: "#/components/schemas/GameValue"}}
