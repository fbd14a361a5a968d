paths:
  /api/seasons:
    get:
      operationId: listSeasons
      tags: [Native]
      summary: "The seasons, the newest first"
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
                    required: [seasons]
                    properties:
                      seasons: {type: array, items: {$ref: "#/components/schemas/Season"}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/admin/seasons:
    post:
      operationId: startSeason
      tags: [Operations]
      summary: "Start a season, and end the current one"
      security: [{admin: []}]
      requestBody:
        required: true
        content:
          application/json: {schema: {type: object, required: [name], properties: {name: {type: string}}}}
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
                  data: {type: object, required: [season], properties: {season: {$ref: "#/components/schemas/Season"}}}
        default: {$ref: "#/components/responses/Refusal"}
components:
  parameters:
    seasonId: {name: seasonId, in: query, description: Rank this season, schema: {type: string}}
    period:
      name: period
      in: query
      description: "All time, or the current season. Before the first season they are the same. The leaderboard ignores any other value"
      schema: {enum: [all, season]}
  schemas:
    Season:
      type: object
      required: [seasonId, startedAt, endedAt]
      properties:
        seasonId: {type: string, description: The name that the operator gave it}
        startedAt: {$ref: "#/components/schemas/Time"}
        endedAt: {$ref: "#/components/schemas/TimeOrNull"}
