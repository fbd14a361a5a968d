components:
  schemas:
    ClientFrame:
      anyOf:
        - {$ref: "#/components/schemas/JoinRoomFrame"}
        - {$ref: "#/components/schemas/WatchRoomFrame"}
        - {$ref: "#/components/schemas/LeaveRoomFrame"}
        - {$ref: "#/components/schemas/RequestStateFrame"}
        - {$ref: "#/components/schemas/ReadyFrame"}
        - {$ref: "#/components/schemas/ResignFrame"}
        - {$ref: "#/components/schemas/PlayActionFrame"}
        - {$ref: "#/components/schemas/ReportFaultFrame"}
        - {$ref: "#/components/schemas/HelloFrame"}
        - {$ref: "#/components/schemas/QueueFrame"}
        - {$ref: "#/components/schemas/UnqueueFrame"}
        - {$ref: "#/components/schemas/WatchLobbyFrame"}
        - {$ref: "#/components/schemas/PingFrame"}
    ServerFrame:
      anyOf:
        - {$ref: "#/components/schemas/Event"}
        - {$ref: "#/components/schemas/Ack"}
        - {$ref: "#/components/schemas/RoomStateFrame"}
        - {$ref: "#/components/schemas/FaultReportedFrame"}
        - {$ref: "#/components/schemas/ErrorFrame"}
        - {$ref: "#/components/schemas/WelcomeFrame"}
        - {$ref: "#/components/schemas/RoomAssignedFrame"}
        - {$ref: "#/components/schemas/QueuedFrame"}
        - {$ref: "#/components/schemas/UnqueuedFrame"}
        - {$ref: "#/components/schemas/LobbyFrame"}
        - {$ref: "#/components/schemas/PongFrame"}
    JoinRoomFrame:
      type: object
      required: [type, roomId]
      properties:
        type: {const: join_room}
        roomId: {type: string}
        sinceSeq: {type: integer}
    WatchRoomFrame:
      type: object
      required: [type, roomId]
      properties:
        type: {const: watch_room}
        roomId: {type: string}
        sinceSeq: {type: integer}
    LeaveRoomFrame: {type: object, required: [type, roomId], properties: {type: {const: leave_room}, roomId: {type: string}}}
    RequestStateFrame:
      type: object
      required: [type, roomId]
      properties:
        type: {const: request_state}
        roomId: {type: string}
        sinceSeq: {type: integer}
    ReadyFrame: {type: object, required: [type, roomId], properties: {type: {const: ready}, roomId: {type: string}}}
    ResignFrame:
      type: object
      required: [type, roomId]
      properties:
        type: {const: resign}
        roomId: {type: string}
        fault: {$ref: "#/components/schemas/Fault"}
    ReportFaultFrame:
      type: object
      required: [type, roomId, fault]
      properties:
        type: {const: report_fault}
        roomId: {type: string}
        fault: {$ref: "#/components/schemas/Fault"}
    FaultReportedFrame:
      type: object
      allOf: [{$ref: "#/components/schemas/FaultReport"}]
      required: [type]
      properties:
        type: {const: fault_reported}
    PlayActionFrame:
      type: object
      allOf: [{$ref: "#/components/schemas/Play"}]
      required: [type, roomId]
      properties:
        type: {const: play_action}
        roomId: {type: string}
    HelloFrame: {type: object, required: [type], properties: {type: {const: hello}}}
    QueueFrame: {type: object, required: [type, gameId], properties: {type: {const: queue}, gameId: {type: string}}}
    UnqueueFrame: {type: object, required: [type, gameId], properties: {type: {const: unqueue}, gameId: {type: string}}}
    WatchLobbyFrame: {type: object, required: [type], properties: {type: {const: watch_lobby}}}
    PingFrame: {type: object, required: [type], properties: {type: {const: ping}}}
    RoomStateFrame:
      type: object
      required: [type, sequence, state]
      properties:
        type: {const: room_state}
        sequence: {type: integer}
        state: {$ref: "#/components/schemas/RoomState"}
        private: {$ref: "#/components/schemas/Private"}
    ErrorFrame:
      type: object
      allOf: [{$ref: "#/components/schemas/Error"}]
      required: [type]
      properties:
        type: {const: error}
        roomId: {type: string}
        gameId: {type: string}
        actionId: {type: string}
    WelcomeFrame:
      type: object
      required: [type, playerId, rooms]
      properties:
        type: {const: welcome}
        playerId: {type: string}
        rooms:
          type: array
          items:
            type: object
            required: [roomId, gameId, source, status, sequence, yourTurn]
            properties:
              roomId: {type: string}
              gameId: {type: string}
              source: {$ref: "#/components/schemas/Source"}
              status: {$ref: "#/components/schemas/Status"}
              sequence: {type: integer}
              yourTurn: {type: boolean}
    RoomAssignedFrame:
      type: object
      required: [type, roomId, gameId, source, options]
      properties:
        type: {const: room_assigned}
        roomId: {type: string}
        gameId: {type: string}
        source: {$ref: "#/components/schemas/Source"}
        options: {$ref: "#/components/schemas/Options"}
        createdBy: {type: string}
    QueuedFrame:
      type: object
      required: [type, gameId, ticketId]
      properties:
        type: {const: queued}
        gameId: {type: string}
        ticketId: {type: string}
    UnqueuedFrame: {type: object, required: [type, gameId], properties: {type: {const: unqueued}, gameId: {type: string}}}
    LobbyFrame: {type: object, allOf: [{$ref: "#/components/schemas/Lobby"}], required: [type], properties: {type: {const: lobby}}}
    PongFrame: {type: object, required: [type, timestamp], properties: {type: {const: pong}, timestamp: {type: integer}}}
