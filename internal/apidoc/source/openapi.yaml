openapi: "3.1.0"
info:
  title: Parlor
  version: "1"
  description: "Every GET also answers HEAD. Later versions may add members, so ignore those that you do not know. In a stream, x-events gives the data of each event by its name."
components:
  securitySchemes:
    player: {type: http, scheme: bearer, description: A player's API key or token}
    token: {type: apiKey, in: query, name: token, description: A player's token}
    admin: {type: http, scheme: bearer, description: admin.key in the data folder}
    agentKey: {type: apiKey, in: header, name: x-agent-key, description: A player's API key}
  parameters:
    limit: {name: limit, in: query, description: The most entries to list, schema: {type: integer, minimum: 0}}
    offset: {name: offset, in: query, description: Entries to skip, schema: {type: integer, minimum: 0}}
    gameId: {name: gameId, in: query, description: Only this game, schema: {type: string}}
    playerId: {name: playerId, in: query, description: Only this player, schema: {type: string}}
    legal: {name: legal, in: query, description: "With false, the legal actions are left out", schema: {type: boolean}}
    views:
      name: views
      in: query
      description: >-
        With false, live and stored events lack state, the board, moves, fen, handCounts and community of action_applied,
        and the finalState of game_finished. Snapshots keep their views
      schema: {type: boolean}
    Last-Event-ID: {name: Last-Event-ID, in: header, description: Where a stream resumes, schema: {type: string}}
  responses:
    Refusal:
      description: "A refusal, with a 4xx or 5xx status"
      headers: {Retry-After: {description: "Seconds to wait, with status 429", schema: {type: integer}}}
      content:
        application/json:
          schema:
            type: object
            required: [success, error]
            properties:
              success: {const: false}
              error: {$ref: "#/components/schemas/Error"}
