paths:
  "/api/admin/players/{id}":
    get:
      operationId: inspectPlayer
      tags: [Operations]
      summary: A player's access, and their status and conduct in the Agent Arena
      security: [{admin: []}]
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
                    required: [player, agent]
                    properties:
                      player: {$ref: "#/components/schemas/PlayerAccess/properties/data/properties/player"}
                      agent:
                        type: object
                        required: [status, description, consecutiveTimeouts, consecutiveQualFails, queueBanUntil]
                        properties:
                          status: {enum: [REGISTERED, QUALIFYING, QUALIFIED, QUEUED, MATCHED, IN_MATCH, POST_MATCH, RESTING, BANNED]}
                          description: {type: string}
                          consecutiveTimeouts: {type: integer}
                          consecutiveQualFails: {type: integer}
                          queueBanUntil: {$ref: "#/components/schemas/TimeOrNull"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/admin/players/{id}/ban":
    post:
      operationId: banPlayer
      tags: [Operations]
      summary: Shut a player out and close their sockets and streams
      security: [{admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/PlayerAccess"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/admin/players/{id}/unban":
    post:
      operationId: unbanPlayer
      tags: [Operations]
      summary: Let a player back in
      security: [{admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/PlayerAccess"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/admin/players/{id}/clear-allowed-ips":
    post:
      operationId: clearAllowedIps
      tags: [Operations]
      summary: Let a player call from any address
      security: [{admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/PlayerAccess"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/admin/rooms/{id}/abort":
    post:
      operationId: abortRoom
      tags: [Operations]
      summary: End a room unrated
      security: [{admin: []}]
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
components:
  schemas:
    PlayerAccess:
      type: object
      required: [success, data]
      properties:
        success: {const: true}
        data:
          type: object
          required: [player]
          properties:
            player:
              type: object
              required: [playerId, name, banned, allowedIps]
              properties:
                playerId: {type: string}
                name: {type: string}
                banned: {type: boolean}
                allowedIps: {type: array, items: {type: string}}
