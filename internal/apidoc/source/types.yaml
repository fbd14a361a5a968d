components:
  schemas:
    Time: {description: "RFC 3339 in UTC, with milliseconds", type: string, format: date-time}
    TimeOrNull: {type: [string, "null"], format: date-time}
    GameValue: {description: Any JSON. The game decides its shape, additionalProperties: true}
    Error:
      description: Games add codes of their own
      type: object
      required: [code, message]
      properties:
        code: {type: string}
        message: {type: string}
        details:
          type: object
          properties:
            outcome:
              description: >-
                "unknown" if the request may have taken effect, which only STORAGE_UNAVAILABLE and ROOM_UNREACHABLE can say.
                Send a move again with the same actionId
              type: string
          additionalProperties: {$ref: "#/components/schemas/GameValue"}
    Status: {enum: [waiting, active, finished]}
    Source: {enum: [queue, league, challenge, demo]}
    Outcome: {enum: [win, draw, loss, cancelled]}
    OptionChoices:
      description: Other members are the game's own options
      type: object
      properties:
        seats: {type: integer}
        turnSec: {type: number}
        readySec: {type: number}
        clock: {type: object, required: [initialSec], properties: {initialSec: {type: number}, incrementSec: {type: number}}}
        illegalMove: {enum: [reject, forfeit]}
        scheduledAt: {$ref: "#/components/schemas/Time"}
        series: {type: object, properties: {games: {type: integer}, leadBy: {type: integer}, maxGames: {type: integer}}}
        rated: {type: boolean}
        liveNotes: {type: boolean}
        opening: {type: array, maxItems: 500, items: {$ref: "#/components/schemas/GameValue"}}
      additionalProperties: {type: [number, string, boolean]}
    Options:
      description: "A room's options, with the defaults filled in"
      allOf: [{$ref: "#/components/schemas/OptionChoices"}]
      required: [seats, turnSec, readySec, illegalMove, rated]
    Side: {type: object, properties: {stone: {type: string}, color: {type: string}, role: {type: string}}}
    Player:
      type: object
      allOf: [{$ref: "#/components/schemas/Side"}]
      required: [id, name, seat, accepted, ready]
      properties:
        id: {type: string}
        name: {type: string}
        seat: {type: integer}
        accepted: {type: boolean}
        ready: {type: boolean}
        house: {type: boolean}
    Actor:
      type: object
      required: [roomId, playerId, seat]
      properties:
        roomId: {type: string}
        playerId: {type: string}
        seat: {type: integer}
    Private:
      description: For one seat alone. A game_event adds members of its own
      type: object
      required: [seat]
      properties:
        seat: {type: integer}
        action: {$ref: "#/components/schemas/GameValue"}
        state: {$ref: "#/components/schemas/GameValue"}
        reason: {type: string}
        message: {type: string}
        legalActions: {type: array, items: {$ref: "#/components/schemas/GameValue"}}
      additionalProperties: {$ref: "#/components/schemas/GameValue"}
    Play:
      description: position is short for an action with that one member
      type: object
      properties:
        action: {$ref: "#/components/schemas/GameValue"}
        position: {$ref: "#/components/schemas/GameValue"}
        actionId: {type: string}
        turn: {type: integer}
        note: {description: At most 4096 bytes, type: string}
        eval: {description: From the mover's side, type: number}
    Note:
      description: What came with an action. Only its author gets it until the match ends, unless the room has liveNotes
      type: object
      properties:
        note: {type: string}
        eval: {type: number}
        noteDropped: {type: boolean}
    Fault:
      description: Why a bot failed. The server keeps the first 200 bytes of cause and the last 2048 of stderr
      type: object
      required: [kind, cause]
      properties:
        kind: {description: "Such as crash, timeout, illegal or startup", type: string, pattern: "^[a-z][a-z0-9_-]{0,31}$"}
        cause: {type: string}
        stderr: {type: string}
    FaultReport:
      type: object
      allOf: [{$ref: "#/components/schemas/Actor"}, {$ref: "#/components/schemas/Fault"}]
      required: [reportedAt]
      properties:
        reportedAt: {$ref: "#/components/schemas/Time"}
    Ack:
      type: object
      required: [type, roomId, sequence, accepted, duplicate]
      properties:
        type: {const: ack}
        roomId: {type: string}
        actionId: {type: string}
        reason: {type: string}
        message: {type: string}
        sequence: {type: integer}
        accepted: {type: boolean}
        duplicate: {type: boolean}
        noteDropped: {type: boolean}
    MatchResult:
      description: A game may add members
      type: object
      required: [roomId, reason, winnerId, winnerIds, winnerSeats, scores]
      properties:
        roomId: {type: string}
        reason: {type: string}
        winnerId: {type: [string, "null"]}
        winnerIds: {type: array, items: {type: string}}
        winnerSeats: {type: array, items: {type: integer}}
        scores: {type: array, items: {type: integer}}
        forfeitedSeats: {type: array, items: {type: integer}}
        cancelled: {type: boolean}
        message: {type: string}
        seed: {type: string}
        ratings:
          type: array
          items:
            type: object
            required: [playerId, before, after, delta]
            properties:
              playerId: {type: string}
              before: {type: integer}
              after: {type: integer}
              delta: {type: integer}
        sides: {type: array, items: {$ref: "#/components/schemas/Side"}}
        extra: {$ref: "#/components/schemas/GameValue"}
        state: {$ref: "#/components/schemas/GameValue"}
      additionalProperties: {$ref: "#/components/schemas/GameValue"}
    RoomState:
      type: object
      required: [roomId, gameId, status, source, options, players, sequence, turn, createdAt, startedAt, finishedAt, deadline, seats, nextTurnPlayerId, result, state]
      properties:
        roomId: {type: string}
        gameId: {type: string}
        status: {$ref: "#/components/schemas/Status"}
        source: {$ref: "#/components/schemas/Source"}
        createdBy: {type: string}
        seedHash: {type: string}
        phase: {type: string}
        options: {$ref: "#/components/schemas/Options"}
        players: {type: array, items: {$ref: "#/components/schemas/Player"}}
        sequence: {type: integer}
        turn: {type: integer}
        createdAt: {$ref: "#/components/schemas/Time"}
        startedAt: {$ref: "#/components/schemas/TimeOrNull"}
        finishedAt: {$ref: "#/components/schemas/TimeOrNull"}
        deadline: {$ref: "#/components/schemas/TimeOrNull"}
        seats: {type: array, items: {type: integer}}
        nextTurnPlayerId: {type: [string, "null"]}
        clocks: {type: array, items: {type: number}}
        result: {anyOf: [{$ref: "#/components/schemas/MatchResult"}, {type: "null"}]}
        state: {$ref: "#/components/schemas/GameValue"}
        board: {$ref: "#/components/schemas/GameValue"}
        moves: {$ref: "#/components/schemas/GameValue"}
        handCounts: {$ref: "#/components/schemas/GameValue"}
        community: {$ref: "#/components/schemas/GameValue"}
    Lobby:
      type: object
      required: [rooms, total, more, queues]
      properties:
        rooms: {type: array, items: {$ref: "#/components/schemas/RoomState"}}
        total: {type: integer}
        more: {type: boolean}
        queues:
          type: array
          items: {type: object, required: [gameId, waiting], properties: {gameId: {type: string}, waiting: {type: integer}}}
    EventHead:
      type: object
      required: [sequence, at]
      properties:
        sequence: {type: integer}
        at: {$ref: "#/components/schemas/Time"}
        replay: {type: boolean}
        private: {$ref: "#/components/schemas/Private"}
    Event:
      anyOf:
        - {$ref: "#/components/schemas/RoomCreatedEvent"}
        - {$ref: "#/components/schemas/PlayerJoinedEvent"}
        - {$ref: "#/components/schemas/PlayerAcceptedEvent"}
        - {$ref: "#/components/schemas/PlayerReadyEvent"}
        - {$ref: "#/components/schemas/PlayerDeclinedEvent"}
        - {$ref: "#/components/schemas/BettingOpenedEvent"}
        - {$ref: "#/components/schemas/MatchStartedEvent"}
        - {$ref: "#/components/schemas/TurnStartedEvent"}
        - {$ref: "#/components/schemas/ActionAppliedEvent"}
        - {$ref: "#/components/schemas/ActionRejectedEvent"}
        - {$ref: "#/components/schemas/TurnTimedOutEvent"}
        - {$ref: "#/components/schemas/ClockResetEvent"}
        - {$ref: "#/components/schemas/GameEventEvent"}
        - {$ref: "#/components/schemas/MatchResultEvent"}
    RoomCreatedEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: room_created}
        payload:
          type: object
          required: [roomId, gameId, source, options, players, deadline]
          properties:
            roomId: {type: string}
            gameId: {type: string}
            source: {$ref: "#/components/schemas/Source"}
            createdBy: {type: string}
            options: {$ref: "#/components/schemas/Options"}
            players: {type: array, items: {$ref: "#/components/schemas/Player"}}
            deadline: {$ref: "#/components/schemas/TimeOrNull"}
    PlayerJoinedEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: player_joined}
        payload:
          type: object
          allOf: [{$ref: "#/components/schemas/Actor"}]
          required: [player, deadline]
          properties:
            player: {$ref: "#/components/schemas/Player"}
            deadline: {$ref: "#/components/schemas/TimeOrNull"}
    PlayerAcceptedEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: player_accepted}
        payload: {$ref: "#/components/schemas/Actor"}
    PlayerReadyEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: player_ready}
        payload: {$ref: "#/components/schemas/Actor"}
    PlayerDeclinedEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: player_declined}
        payload: {$ref: "#/components/schemas/Actor"}
    BettingOpenedEvent:
      description: Every seat is ready, and the match starts at the deadline, so that spectators have time to bet
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: betting_opened}
        payload:
          type: object
          required: [roomId, deadline]
          properties:
            roomId: {type: string}
            deadline: {$ref: "#/components/schemas/Time"}
    MatchStartedEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: match_started}
        payload:
          type: object
          required: [roomId, gameId, seedHash, players]
          properties:
            roomId: {type: string}
            gameId: {type: string}
            seedHash: {type: string}
            players: {type: array, items: {$ref: "#/components/schemas/Player"}}
    TurnStartedEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: turn_started}
        payload:
          type: object
          allOf: [{$ref: "#/components/schemas/Side"}]
          required: [roomId, phase, playerId, seat, seats, deadline]
          properties:
            roomId: {type: string}
            phase: {type: string}
            playerId: {type: [string, "null"]}
            seat: {type: [integer, "null"]}
            seats: {type: array, items: {type: integer}}
            deadline: {$ref: "#/components/schemas/TimeOrNull"}
            clocks: {type: array, items: {type: number}}
            sides: {type: array, items: {$ref: "#/components/schemas/Side"}}
            state: {$ref: "#/components/schemas/GameValue"}
    ActionAppliedEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}, {$ref: "#/components/schemas/Note"}]
      required: [type, payload]
      properties:
        type: {const: action_applied}
        payload:
          type: object
          allOf: [{$ref: "#/components/schemas/Actor"}]
          required: [action]
          properties:
            action: {$ref: "#/components/schemas/GameValue"}
            thinkingSec: {description: Missing from moves that the first release stored, type: number}
            auto: {type: boolean}
            opening: {type: boolean}
            seats: {type: array, items: {type: integer}}
            deadline: {$ref: "#/components/schemas/Time"}
            state: {$ref: "#/components/schemas/GameValue"}
          additionalProperties: {$ref: "#/components/schemas/GameValue"}
    ActionRejectedEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}, {$ref: "#/components/schemas/Note"}]
      required: [type, payload]
      properties:
        type: {const: action_rejected}
        payload:
          type: object
          allOf: [{$ref: "#/components/schemas/Actor"}]
          required: [reason]
          properties:
            reason: {type: string}
            message: {type: string}
            action: {$ref: "#/components/schemas/GameValue"}
    TurnTimedOutEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: turn_timed_out}
        payload:
          type: object
          allOf: [{$ref: "#/components/schemas/Actor"}]
          required: [seats, phase]
          properties:
            seats: {type: array, items: {type: integer}}
            phase: {type: string}
    ClockResetEvent:
      description: The open turn, ready check or betting window has all its time again, because the server restarted or had an outage while it ran
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: clock_reset}
        payload:
          type: object
          required: [roomId, deadline]
          properties:
            roomId: {type: string}
            deadline: {$ref: "#/components/schemas/TimeOrNull"}
    GameEventEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: game_event}
        payload:
          type: object
          required: [roomId, name]
          properties:
            roomId: {type: string}
            name: {type: string}
          additionalProperties: {$ref: "#/components/schemas/GameValue"}
    MatchResultEvent:
      type: object
      allOf: [{$ref: "#/components/schemas/EventHead"}]
      required: [type, payload]
      properties:
        type: {const: match_result}
        payload: {$ref: "#/components/schemas/MatchResult"}
