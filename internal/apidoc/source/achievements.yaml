paths:
  "/api/players/{id}/achievements":
    get:
      operationId: getAchievements
      tags: [Native]
      summary: A player's badges and streaks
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
                  data: {$ref: "#/components/schemas/Achievements"}
        default: {$ref: "#/components/responses/Refusal"}
components:
  schemas:
    Achievements:
      type: object
      required: [badges, streaks]
      properties:
        badges:
          description: "Every badge, earned or not"
          type: array
          items:
            type: object
            required: [id, name, description, progress, goal, earnedAt]
            properties:
              id: {type: string}
              name: {type: string}
              description: {type: string}
              progress: {type: integer}
              goal: {type: integer}
              earnedAt: {$ref: "#/components/schemas/TimeOrNull"}
              roomId: {type: string, description: The match that earned it}
              gameId: {type: string}
        streaks:
          type: object
          required: [wins, days]
          properties:
            wins: {$ref: "#/components/schemas/Streak"}
            days: {$ref: "#/components/schemas/Streak"}
    Streak:
      type: object
      required: [current, best]
      properties:
        current: {type: integer}
        best: {type: integer}
