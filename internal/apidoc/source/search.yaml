paths:
  /api/tables:
    get:
      operationId: getTables
      tags: [Native]
      summary: "Matches in play, with those that are moving preferred"
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {$ref: "#/components/parameters/gameId"}
        - {$ref: "#/components/parameters/playerId"}
        - {$ref: "#/components/parameters/limit"}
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
                    required: [moving, idle]
                    properties:
                      moving: {type: array, items: {$ref: "#/components/schemas/RoomState"}}
                      idle: {type: array, items: {$ref: "#/components/schemas/RoomState"}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/history/reasons:
    get:
      operationId: getReasons
      tags: [Native]
      summary: The reasons for which stored matches ended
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
                    required: [reasons]
                    properties:
                      reasons: {type: array, items: {type: string}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/head-to-head:
    get:
      operationId: getHeadToHead
      tags: [Native]
      summary: A player's record against each opponent
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {name: playerId, in: query, required: true, schema: {type: string}}
        - {name: opponentId, in: query, description: Only against this player, schema: {type: string}}
        - {$ref: "#/components/parameters/gameId"}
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
                    required: [records, more]
                    properties:
                      records:
                        type: array
                        items:
                          type: object
                          required: [opponentId, name, wins, draws, losses]
                          properties:
                            opponentId: {type: string}
                            name: {type: string}
                            wins: {type: integer}
                            draws: {type: integer}
                            losses: {type: integer}
                      more: {type: boolean}
        default: {$ref: "#/components/responses/Refusal"}
