paths:
  /api/leagues:
    post:
      operationId: createLeague
      tags: [Leagues]
      summary: Open a league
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
                name: {type: string}
                options: {$ref: "#/components/schemas/OptionChoices"}
                cycles: {type: integer}
                maxPlayers: {type: integer}
                format: {$ref: "#/components/schemas/LeagueFormat"}
                roundCount: {type: integer, description: The rounds of a Swiss}
                maxTieMatches: {type: integer, description: The most matches in one tie of a knockout}
                startsAt: {type: string, format: date-time}
                openings:
                  type: array
                  items:
                    description: "A list of actions, or an object with the room options fen, opening or both"
                    type: [array, object]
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
                  data: {type: object, required: [league], properties: {league: {$ref: "#/components/schemas/LeagueReport"}}}
        default: {$ref: "#/components/responses/Refusal"}
    get:
      operationId: listLeagues
      tags: [Leagues]
      summary: The leagues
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
                    required: [leagues, more]
                    properties:
                      leagues: {type: array, items: {$ref: "#/components/schemas/League"}}
                      more: {type: boolean}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/leagues/{id}":
    get:
      operationId: getLeague
      tags: [Leagues]
      summary: A league with its rounds and standings
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {name: playerId, in: query, description: "Only this player's standing, matches and byes", schema: {type: string}}
        - {name: limit, in: query, description: "Only so many standings, with those players' matches and byes", schema: {type: integer, minimum: 1}}
        - {$ref: "#/components/parameters/offset"}
      responses:
        "200": {$ref: "#/components/responses/League"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/leagues/{id}/standings.csv":
    get:
      operationId: getLeagueCSV
      tags: [Leagues]
      summary: The standings for a spreadsheet
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {name: columns, in: query, description: "Adds ties, Buchholz scores and performance ratings", schema: {enum: [all]}}
      responses:
        "200": {description: OK, content: {text/csv: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/leagues/{id}/join":
    post:
      operationId: joinLeague
      tags: [Leagues]
      summary: "Enter a league, or return to it after an absence"
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {$ref: "#/components/responses/League"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/leagues/{id}/start":
    post:
      operationId: startLeague
      tags: [Leagues]
      summary: "Start a league, as its organiser or the admin"
      security: [{player: []}, {token: []}, {admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {$ref: "#/components/responses/League"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/leagues/{id}/withdraw":
    post:
      operationId: withdrawFromLeague
      tags: [Leagues]
      summary: "Leave a league"
      security: [{player: []}, {token: []}]
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/League"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/leagues/{id}/players/{playerId}/remove":
    post:
      operationId: removeFromLeague
      tags: [Leagues]
      summary: "Take a player out of a league, as its organiser or the admin"
      security: [{player: []}, {token: []}, {admin: []}]
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {name: playerId, in: path, required: true, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/League"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/leagues/{id}/matches/{matchId}/replay":
    post:
      operationId: replayLeagueMatch
      tags: [Leagues]
      summary: "Have an aborted match played again, as the organiser or the admin"
      security: [{player: []}, {token: []}, {admin: []}]
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {name: matchId, in: path, required: true, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/League"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/leagues/{id}/matches.csv":
    get:
      operationId: getLeagueMatchesCSV
      tags: [Leagues]
      summary: "Every match for a spreadsheet, with names, result, cause and link"
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {text/csv: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /mcp:
    post:
      operationId: callDefaultLeague
      tags: [league.v2]
      summary: Register in or query the league that the server was started with
      security: []
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/RPCRequestOrBatch"}}}}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                anyOf:
                  - {$ref: "#/components/schemas/RPCAnswer"}
                  - {$ref: "#/components/schemas/RPCFailure"}
                  - {$ref: "#/components/schemas/RPCBatchAnswer"}
        "204": {description: "The body held nothing but notifications"}
        default: {$ref: "#/components/responses/RPCRefusal"}
  "/mcp/{leagueId}":
    post:
      operationId: callLeague
      tags: [league.v2]
      summary: Register in or query a league
      security: []
      parameters: [{name: leagueId, in: path, required: true, schema: {type: string}}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/RPCRequestOrBatch"}}}}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                anyOf:
                  - {$ref: "#/components/schemas/RPCAnswer"}
                  - {$ref: "#/components/schemas/RPCFailure"}
                  - {$ref: "#/components/schemas/RPCBatchAnswer"}
        "204": {description: "The body held nothing but notifications"}
        default: {$ref: "#/components/responses/RPCRefusal"}
components:
  responses:
    League:
      description: OK
      content:
        application/json:
          schema:
            type: object
            required: [success, data]
            properties:
              success: {const: true}
              data: {type: object, required: [league], properties: {league: {$ref: "#/components/schemas/LeagueReport"}}}
    RPCRefusal:
      description: "A JSON-RPC error, with a 4xx or 5xx status"
      headers: {Retry-After: {description: "Seconds to wait, with status 429", schema: {type: integer}}}
      content: {application/json: {schema: {$ref: "#/components/schemas/RPCFailure"}}}
  schemas:
    LeagueFormat: {enum: [round_robin, swiss, knockout]}
    League:
      type: object
      required: [leagueId, name, gameId, status, options, cycles, playerCount, maxPlayers, createdAt, startedAt, finishedAt]
      properties:
        leagueId: {type: string}
        name: {type: string}
        gameId: {type: string}
        status: {enum: [open, running, finished]}
        options: {$ref: "#/components/schemas/OptionChoices"}
        cycles: {type: integer}
        playerCount: {type: integer}
        maxPlayers: {type: integer}
        format: {$ref: "#/components/schemas/LeagueFormat"}
        seats: {type: integer}
        roundCount: {type: integer}
        maxTieMatches: {type: integer}
        openingCount: {type: integer}
        startsAt: {$ref: "#/components/schemas/TimeOrNull"}
        createdBy: {type: string}
        createdAt: {$ref: "#/components/schemas/Time"}
        startedAt: {$ref: "#/components/schemas/TimeOrNull"}
        finishedAt: {$ref: "#/components/schemas/TimeOrNull"}
    LeagueReport:
      type: object
      allOf: [{$ref: "#/components/schemas/League"}]
      required: [currentRound, rounds, standings]
      properties:
        currentRound: {type: integer}
        rounds:
          type: array
          items:
            type: object
            required: [round, byes, matches]
            properties:
              round: {type: integer}
              byes: {type: array, items: {type: string}}
              matches: {type: array, items: {$ref: "#/components/schemas/LeagueMatch"}}
        standings: {type: array, items: {$ref: "#/components/schemas/LeagueStanding"}}
        bracket:
          description: "The ties of a knockout, by round. The winners of two neighbouring ties meet next"
          type: array
          items: {type: array, items: {$ref: "#/components/schemas/LeagueTie"}}
        names:
          description: "By id, the players who are mentioned but not among these standings"
          type: object
          additionalProperties: {type: string}
    LeagueTie:
      type: object
      required: [players, seeds, matchIds, winnerId]
      properties:
        players: {type: array, items: {type: string}, description: "The better seed first, and alone for a bye"}
        seeds: {type: array, items: {type: integer}}
        matchIds: {type: array, items: {type: string}}
        winnerId: {type: [string, "null"]}
    LeagueMatch:
      type: object
      required: [matchId, roomId, winnerId, reason, players, status]
      properties:
        matchId: {type: string}
        roomId: {type: [string, "null"]}
        winnerId: {type: [string, "null"]}
        reason: {type: [string, "null"]}
        players: {type: array, items: {type: string}}
        status: {enum: [scheduled, waiting, active, finished]}
        outcomes: {type: array, items: {$ref: "#/components/schemas/Outcome"}}
        points: {type: array, items: {type: integer}}
        cancelled: {type: boolean}
        walkover: {type: boolean, description: "It was forfeited at once, and has no room"}
        playedOn: {type: boolean, description: "It was drawn or aborted, and another match of the same pairing follows"}
        forfeits: {type: array, items: {$ref: "#/components/schemas/LeagueFault"}}
        otherFaults: {type: array, items: {$ref: "#/components/schemas/LeagueFault"}}
    LeagueFault:
      description: "One with a kind was reported by the player's runner, and is for that player, the organiser and the admin"
      type: object
      required: [playerId, cause]
      properties:
        playerId: {type: string}
        cause: {type: string}
        code: {type: string}
        detail: {type: string}
        kind: {type: string}
        stderr: {type: string}
    Tally:
      type: object
      required: [wins, draws, losses]
      properties:
        wins: {type: integer}
        draws: {type: integer}
        losses: {type: integer}
    LeagueStanding:
      type: object
      allOf: [{$ref: "#/components/schemas/Tally"}]
      required: [playerId, alias, name, rank, played, points, technicalLosses, winRate, drawRate, lossRate, avgResponseSec, choices, opponents, pointsByRound]
      properties:
        playerId: {type: string}
        alias: {type: string}
        name: {type: string}
        rank: {type: integer}
        played: {type: integer}
        points: {type: integer}
        tied: {type: boolean, description: Only its id orders it among those with the same sharedRank}
        sharedRank: {type: integer}
        status: {enum: [playing, absent, eliminated, withdrawn, removed]}
        buchholz: {type: integer}
        performance:
          description: "Elo points above the league's average, with the 95% interval"
          type: [object, "null"]
          required: [rating, low, high]
          properties: {rating: {type: integer}, low: {type: integer}, high: {type: integer}}
        technicalLosses: {type: integer}
        winRate: {type: number}
        drawRate: {type: number}
        lossRate: {type: number}
        avgResponseSec: {type: [number, "null"]}
        choices: {type: object, additionalProperties: {type: integer}}
        opponents: {type: object, additionalProperties: {$ref: "#/components/schemas/Tally"}}
        pointsByRound: {type: array, items: {type: [integer, "null"]}}
    RPCRequestOrBatch:
      anyOf:
        - {$ref: "#/components/schemas/RPCRequest"}
        - {type: array, minItems: 1, maxItems: 100, items: {$ref: "#/components/schemas/RPCRequest"}}
    RPCBatchAnswer:
      type: array
      items: {anyOf: [{$ref: "#/components/schemas/RPCAnswer"}, {$ref: "#/components/schemas/RPCFailure"}]}
    RPCRequest:
      description: "The method is register_player, league_register, league_query or withdraw_player, the message type, handle_message or tools/call"
      type: object
      required: [method]
      properties:
        jsonrpc: {const: "2.0"}
        id: {type: [string, number, "null"]}
        method: {type: string}
        params: {$ref: "#/components/schemas/RPCMessage"}
    RPCMessage:
      type: object
      properties:
        protocol: {type: string}
        message_type: {type: string}
        sender: {type: string}
        timestamp: {type: string}
        conversation_id: {type: string}
        auth_token: {type: string}
        name: {type: string}
        player_meta:
          type: object
          required: [display_name, contact_endpoint]
          properties:
            display_name: {type: string}
            contact_endpoint: {type: string}
            protocol_version: {type: string}
            version: {type: string}
            game_types: {type: array, items: {type: string}}
        query_type: {$ref: "#/components/schemas/RPCQueryType"}
        query_params: {type: object, properties: {player_id: {type: string}, match_id: {type: string}, round_id: {type: integer}}}
        message: {$ref: "#/components/schemas/RPCMessage"}
        arguments: {$ref: "#/components/schemas/RPCMessage"}
    RPCQueryType: {enum: [GET_STANDINGS, GET_SCHEDULE, GET_NEXT_MATCH, GET_PLAYER_STATS]}
    RPCAnswer:
      type: object
      required: [jsonrpc, id, result]
      properties:
        jsonrpc: {const: "2.0"}
        id: {type: [string, number, "null"]}
        result:
          anyOf:
            - {$ref: "#/components/schemas/RPCRegistration"}
            - {$ref: "#/components/schemas/RPCQueryAnswer"}
            - {$ref: "#/components/schemas/RPCWithdrawal"}
            - {$ref: "#/components/schemas/RPCLeagueError"}
    RPCFailure:
      type: object
      required: [jsonrpc, id, error]
      properties:
        jsonrpc: {const: "2.0"}
        id: {type: [string, number, "null"]}
        error:
          type: object
          required: [code, message, data]
          properties:
            code: {type: integer}
            message: {type: string}
            data: {type: object, required: [code], properties: {code: {type: string}}}
    RPCEnvelope:
      type: object
      required: [protocol, sender, conversation_id, auth_token, timestamp]
      properties:
        protocol: {const: league.v2}
        sender: {type: string}
        conversation_id: {type: string}
        auth_token: {type: string}
        timestamp: {$ref: "#/components/schemas/Time"}
        content:
          type: array
          items: {type: object, required: [type, text], properties: {type: {const: text}, text: {type: string}}}
    RPCRegistration:
      type: object
      allOf: [{$ref: "#/components/schemas/RPCEnvelope"}]
      required: [message_type, status, player_id, reason]
      properties:
        message_type: {const: LEAGUE_REGISTER_RESPONSE}
        status: {enum: [ACCEPTED, REJECTED]}
        player_id: {type: [string, "null"]}
        reason: {type: [string, "null"]}
        league_id: {type: string}
    RPCWithdrawal:
      type: object
      allOf: [{$ref: "#/components/schemas/RPCEnvelope"}]
      required: [message_type, league_id, player_id, success]
      properties:
        message_type: {const: LEAGUE_WITHDRAW_RESPONSE}
        league_id: {type: string}
        player_id: {type: string}
        success: {const: true}
    RPCLeagueError:
      type: object
      allOf: [{$ref: "#/components/schemas/RPCEnvelope"}]
      required: [message_type, error_code, error_name, error_description]
      properties:
        message_type: {const: LEAGUE_ERROR}
        error_code: {type: string}
        error_name: {type: string}
        error_description: {type: string}
        success: {const: false}
        status: {const: REJECTED}
        player_id: {type: "null"}
        reason: {type: string}
    RPCQueryAnswer:
      type: object
      allOf: [{$ref: "#/components/schemas/RPCEnvelope"}]
      required: [message_type, league_id, query_type, success, data]
      properties:
        message_type: {const: LEAGUE_QUERY_RESPONSE}
        league_id: {type: string}
        query_type: {$ref: "#/components/schemas/RPCQueryType"}
        success: {const: true}
        data:
          anyOf:
            - type: object
              required: [status, current_round, standings]
              properties:
                status: {type: string}
                current_round: {type: integer}
                standings: {type: array, items: {$ref: "#/components/schemas/RPCStanding"}}
            - type: object
              required: [total_rounds, schedule]
              properties:
                total_rounds: {type: integer}
                schedule:
                  type: array
                  items:
                    type: object
                    required: [round_id, matches, byes]
                    properties:
                      round_id: {type: integer}
                      matches: {type: array, items: {$ref: "#/components/schemas/RPCMatch"}}
                      byes: {type: array, items: {type: string}}
            - type: object
              required: [next_match]
              properties:
                next_match: {anyOf: [{$ref: "#/components/schemas/RPCMatch"}, {type: "null"}]}
            - {$ref: "#/components/schemas/RPCPlayerStats"}
    RPCStanding:
      type: object
      allOf: [{$ref: "#/components/schemas/Tally"}]
      required: [rank, played, points, player_id, display_name]
      properties:
        rank: {type: integer}
        played: {type: integer}
        points: {type: integer}
        player_id: {type: string}
        display_name: {type: string}
    RPCMatch:
      type: object
      required: [match_id, game_type, referee_endpoint, player_A_id, player_B_id, status, round_id, winner_player_id]
      properties:
        match_id: {type: string}
        game_type: {type: string}
        referee_endpoint: {type: string}
        player_A_id: {type: string}
        player_B_id: {type: string}
        status: {type: string}
        round_id: {type: integer}
        winner_player_id: {type: [string, "null"]}
        opponent_id: {type: string}
        role_in_match: {type: string}
    RPCPlayerStats:
      type: object
      allOf: [{$ref: "#/components/schemas/RPCStanding"}]
      required: [games_played, technical_losses, win_rate, draw_rate, loss_rate, avg_response_time, choice_distribution, opponent_specific_records, round_by_round_performance]
      properties:
        games_played: {type: integer}
        technical_losses: {type: integer}
        win_rate: {type: number}
        draw_rate: {type: number}
        loss_rate: {type: number}
        avg_response_time: {type: [number, "null"]}
        choice_distribution: {type: object, additionalProperties: {type: integer}}
        opponent_specific_records: {type: object, additionalProperties: {$ref: "#/components/schemas/Tally"}}
        round_by_round_performance: {type: array, items: {type: [integer, "null"]}}
