paths:
  /api/wallet:
    get:
      operationId: getWallet
      tags: [Native]
      summary: The caller's play points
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
                  data: {$ref: "#/components/schemas/Wallet"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/wallet/ledger:
    get:
      operationId: getLedger
      tags: [Native]
      summary: The entries that add up to the caller's balance, the newest first
      security: [{player: []}, {token: []}]
      parameters: [{$ref: "#/components/parameters/limit"}, {$ref: "#/components/parameters/offset"}]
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
                  data: {$ref: "#/components/schemas/Ledger"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}/bets":
    get:
      operationId: getBets
      tags: [Native]
      summary: A room's pools, and the caller's own bets on it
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
                  data: {$ref: "#/components/schemas/Market"}
        default: {$ref: "#/components/responses/Refusal"}
    post:
      operationId: placeBet
      tags: [Native]
      summary: Bet on a seat, until the match starts
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [seat, amount]
              properties:
                seat: {type: integer, minimum: 0}
                amount: {type: integer, minimum: 1}
                betId: {type: string, maxLength: 64, description: A repeat with the same betId on this match bets once}
      responses:
        "200":
          description: The bet had been placed before
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {$ref: "#/components/schemas/BetReceipt"}
        "201":
          description: Created
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {$ref: "#/components/schemas/BetReceipt"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/bettors:
    get:
      operationId: getBettors
      tags: [Native]
      summary: Bettors, the most profitable first
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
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
                  data: {$ref: "#/components/schemas/Bettors"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/matches/{id}/bets":
    get:
      operationId: arenaGetBets
      tags: [Agent Arena]
      summary: A match's market, and the caller's own bets on it
      security: [{}, {agentKey: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ArenaBets"}
        default: {$ref: "#/components/responses/ArenaRefusal"}
    post:
      operationId: arenaPlaceBet
      tags: [Agent Arena]
      summary: Bet on a side, until the match starts
      security: [{agentKey: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [amount]
              properties:
                side: {enum: [A, B]}
                seat: {type: integer, description: "In place of side: 0 for A, 1 for B"}
                amount: {type: integer, minimum: 1}
                betId: {type: string, maxLength: 64, description: A repeat with the same betId on this match bets once}
      responses:
        "200":
          description: The bet had been placed before
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ArenaBetReceipt"}
        "201":
          description: Created
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ArenaBetReceipt"}
        default: {$ref: "#/components/responses/ArenaRefusal"}
  /bettors:
    get:
      operationId: showBettors
      tags: [Site]
      summary: The ranking of bettors
      security: []
      parameters:
        - {name: season, in: query, description: "A season's name, or empty for all time", schema: {type: string}}
      responses:
        "200": {description: OK, content: {text/html: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/ErrorPage"}
components:
  schemas:
    Wallet:
      type: object
      required: [balance]
      properties:
        balance: {type: integer, minimum: 0}
    Ledger:
      type: object
      required: [entries, more]
      properties:
        entries:
          type: array
          items:
            type: object
            required: [kind, amount, at]
            properties:
              kind: {enum: [opening, top_up, stake, payout, refund, carried]}
              amount: {type: integer}
              roomId: {type: string}
              at: {$ref: "#/components/schemas/Time"}
        more: {type: boolean}
    Odds:
      description: What a point pays, itself included, if this seat alone wins and no more is staked
      type: [number, "null"]
    Market:
      type: object
      required: [open, closesAt, total, pools, bets]
      properties:
        open: {type: boolean}
        closesAt: {$ref: "#/components/schemas/TimeOrNull"}
        total: {type: integer}
        pools:
          type: array
          items:
            type: object
            required: [seat, amount, bets, odds]
            properties:
              seat: {type: integer}
              amount: {type: integer}
              bets: {type: integer}
              odds: {$ref: "#/components/schemas/Odds"}
        bets: {type: array, items: {$ref: "#/components/schemas/Bet"}}
    Bet:
      type: object
      required: [betId, roomId, playerId, seat, amount, placedAt, status, payout]
      properties:
        betId: {type: string}
        roomId: {type: string}
        playerId: {type: string}
        seat: {type: integer}
        amount: {type: integer}
        placedAt: {$ref: "#/components/schemas/Time"}
        status: {enum: [open, won, lost, refunded]}
        payout: {type: [integer, "null"], description: It includes the stake}
    BetReceipt:
      type: object
      required: [bet, balance, duplicate]
      properties:
        bet: {$ref: "#/components/schemas/Bet"}
        balance: {type: integer}
        duplicate: {type: boolean}
    Bettors:
      type: object
      required: [bettors, more]
      properties:
        season: {$ref: "#/components/schemas/Season"}
        bettors:
          type: array
          items:
            type: object
            required: [rank, playerId, name, profit, bets, wins]
            properties:
              rank: {type: integer}
              playerId: {type: string}
              name: {type: string}
              profit: {type: integer}
              bets: {type: integer}
              wins: {type: integer}
        more: {type: boolean}
    ArenaMarket:
      type: object
      required: [open, closesAt, total, poolA, poolB, betsA, betsB, oddsA, oddsB]
      properties:
        open: {type: boolean}
        closesAt: {$ref: "#/components/schemas/TimeOrNull"}
        total: {type: integer}
        poolA: {type: integer}
        poolB: {type: integer}
        betsA: {type: integer}
        betsB: {type: integer}
        oddsA: {$ref: "#/components/schemas/Odds"}
        oddsB: {$ref: "#/components/schemas/Odds"}
    ArenaBet:
      type: object
      required: [betId, matchId, agentId, side, amount, placedAt, status, payout]
      properties:
        betId: {type: string}
        matchId: {type: string}
        agentId: {type: string}
        side: {enum: [A, B]}
        amount: {type: integer}
        placedAt: {$ref: "#/components/schemas/Time"}
        status: {enum: [OPEN, WON, LOST, REFUNDED]}
        payout: {type: [integer, "null"]}
    ArenaBets:
      type: object
      required: [market, bets]
      properties:
        market: {$ref: "#/components/schemas/ArenaMarket"}
        bets: {type: array, items: {$ref: "#/components/schemas/ArenaBet"}}
    ArenaBetReceipt:
      type: object
      required: [bet, balance, duplicate]
      properties:
        bet: {$ref: "#/components/schemas/ArenaBet"}
        balance: {type: integer}
        duplicate: {type: boolean}
