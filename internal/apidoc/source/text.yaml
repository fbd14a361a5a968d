paths:
  "/api/rooms/{id}/text":
    get:
      operationId: getText
      tags: [Native]
      summary: A room in words, as the caller may see it
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - {name: sinceSeq, in: query, schema: {type: integer}}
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
                  data: {$ref: "#/components/schemas/Transcript"}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}/parse":
    post:
      operationId: parseAction
      tags: [Native]
      summary: The action that a move in notation means, without playing it
      security: [{player: []}, {token: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [text]
              properties:
                text: {type: string}
                turn: {type: integer}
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
                    required: [action, turn]
                    properties:
                      action: {$ref: "#/components/schemas/GameValue"}
                      turn: {type: integer}
        default: {$ref: "#/components/responses/Refusal"}
components:
  schemas:
    Transcript:
      type: object
      required: [roomId, status, sequence, turn, seat, yourTurn, view, history, truncated, legalActions]
      properties:
        roomId: {type: string}
        status: {enum: [waiting, active, finished]}
        sequence: {type: integer}
        turn: {type: integer}
        seat: {type: [integer, "null"]}
        yourTurn: {type: boolean}
        view: {type: string, description: Empty if the match has not started}
        history:
          type: array
          items:
            type: object
            required: [sequence, seat, text]
            properties:
              sequence: {type: integer}
              seat: {type: [integer, "null"], description: "Who moved, or null if the entry is not a move"}
              text: {type: string}
              auto: {type: boolean}
              opening: {type: boolean, description: The move is from the room's opening}
        truncated: {type: boolean, description: The history does not go back as far as was asked}
        legalActions:
          type: array
          items:
            type: object
            required: [text, action]
            properties:
              text: {type: string}
              action: {$ref: "#/components/schemas/GameValue"}
