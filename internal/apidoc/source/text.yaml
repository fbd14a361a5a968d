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
        - {name: untilSeq, in: query, description: The last event of the history, schema: {type: integer}}
        - {name: name, in: query, description: What to call each seat, schema: {type: array, items: {type: string, maxLength: 64}}}
        - {name: reveal, in: query, description: "Once the record is open, tells hidden moves in full", schema: {type: boolean}}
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
  "/api/rooms/{id}/pgn":
    get:
      operationId: getPGN
      tags: [Native]
      summary: A finished match of chess in Portable Game Notation
      security: [{}, {player: []}, {token: []}, {admin: []}]
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: OK, content: {application/x-chess-pgn: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/Refusal"}
  "/api/rooms/{id}/provenance":
    get:
      operationId: getProvenance
      tags: [Native]
      summary: A match's replay, and its place in a league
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
                    required: [provenance]
                    properties:
                      provenance: {$ref: "#/components/schemas/Record/properties/provenance"}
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
