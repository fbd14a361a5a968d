paths:
  "/api/admin/flags":
    get:
      operationId: listFlags
      tags: [Operations]
      summary: Signs of collusion, the newest first
      security: [{admin: []}]
      parameters:
        - {name: status, in: query, schema: {enum: [open, dismissed, taken_back, all], default: open}}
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
                    required: [flags, more]
                    properties:
                      flags: {type: array, items: {$ref: "#/components/schemas/Flag"}}
                      more: {type: boolean}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/admin/flags/{id}/dismiss":
    post:
      operationId: dismissFlag
      tags: [Operations]
      summary: Close a flag as honest play
      security: [{admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/DecidedFlag"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/admin/flags/{id}/take-back":
    post:
      operationId: takeBackFlag
      tags: [Operations]
      summary: Close a flag and return its rating gains
      security: [{admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/DecidedFlag"}}}}
        default: {$ref: "#/components/responses/Refusal"}
components:
  schemas:
    DecidedFlag:
      type: object
      required: [success, data]
      properties:
        success: {const: true}
        data:
          type: object
          required: [flag]
          properties:
            flag: {$ref: "#/components/schemas/Flag"}
    Flag:
      type: object
      required: [flagId, kind, status, gameId, giverId, receiverId, ratingGain, evidence, raisedAt, decidedAt]
      properties:
        flagId: {type: integer}
        kind: {type: string, description: "one_sided, early_resignations, chip_dumping or bets"}
        status: {enum: [open, dismissed, taken_back]}
        gameId: {type: string}
        giverId: {type: string, description: The player who may be losing on purpose}
        receiverId: {type: string}
        bettorId: {type: string, description: Only in a flag on bets}
        pairFlagId: {type: integer, description: "In a flag on bets, the flag on the matches"}
        ratingGain: {type: integer, description: "What the receiver has won from the giver, net, since the last decision on them"}
        evidence:
          type: object
          required: [summary, figures, roomIds]
          properties:
            summary: {type: string}
            figures: {type: object, additionalProperties: {type: number}}
            roomIds: {type: array, items: {type: string}}
        raisedAt: {$ref: "#/components/schemas/Time"}
        decidedAt: {$ref: "#/components/schemas/TimeOrNull"}
