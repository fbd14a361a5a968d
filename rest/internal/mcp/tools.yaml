# What a model is told about each tool. The schemas are JSON Schema.

shared:
  gameId: &gameId {type: string, description: "An id from list_games, such as chess"}
  roomId: &roomId {type: string, description: "The match, from start_match or my_matches"}
  inRoom: &inRoom {type: object, required: [roomId], properties: {roomId: *roomId}}
  state: &state
    type: object
    required: [roomId, status, turn, yourTurn, view, events, legalActions, timeLeftSec, result, next]
    properties:
      roomId: {type: [string, "null"], description: Null while there is no match}
      gameId: {type: string}
      status: {enum: [unmatched, waiting, active, finished]}
      seat: {type: integer, description: Your seat}
      players: {type: array, items: {type: string}, description: Names by seat}
      turn: {type: integer, description: "The number of the open turn, for play"}
      yourTurn: {type: boolean}
      view: {type: string, description: The position as you may see it}
      events: {type: array, items: {type: string}, description: "What has happened, from your last move on"}
      legalActions: {type: array, items: {type: string}, description: "Moves in notation, each ready for play"}
      timeLeftSec: {type: [integer, "null"], description: "Until the deadline of the turn, or of getting ready"}
      result:
        type: [object, "null"]
        properties:
          outcome: {enum: [win, draw, loss, cancelled], description: For you}
          reason: {type: string}
          winnerSeats: {type: array, items: {type: integer}}
          scores: {type: array, items: {type: integer}, description: By seat}
      error: {type: string, description: Why the call was refused}
      next: {type: string, description: What to call next}
      notice: {type: string}

tools:
  - name: list_games
    description: List the games on this server, with the house bots that are always ready to play them.
    readOnly: true
    input: {type: object, properties: {}}

  - name: get_rules
    description: Get a game's rules, how to write its moves, and its options. Read them before you start a match.
    readOnly: true
    input: {type: object, required: [gameId], properties: {gameId: *gameId}}

  - name: start_match
    description: >-
      Start a match, and wait for your first turn. With an opponent, each turn allows five minutes. Without one, you wait
      in the public queue for another player, and turns allow the server's usual time, often only 30 seconds. Calling
      again with the same arguments returns the same match until it has finished.
    input:
      type: object
      required: [gameId]
      properties:
        gameId: *gameId
        opponent:
          type: string
          description: >-
            A house bot from list_games, such as house:random, or a player's name, who is then invited. Separate several
            with commas. A house bot that is named last takes every seat that remains.
        options:
          type: object
          description: 'Options from get_rules, such as {"hands":3}. They need an opponent.'
          additionalProperties: true
    output: *state

  - name: wait_for_turn
    description: >-
      Wait until it is your turn or the match has finished, and see the position. It gets you ready if the match has not
      started. It returns within 45 seconds in any case; if yourTurn is false and the match goes on, call it again.
    input: *inRoom
    output: *state

  - name: play
    description: >-
      Make a move, and then wait for your next turn as wait_for_turn does. If the move is refused, the answer says why and
      what is legal. Sending the same move for the same turn again never plays it twice.
    input:
      type: object
      required: [roomId, turn, action]
      properties:
        roomId: *roomId
        turn: {type: integer, description: "The number of the turn that you are answering, from the last answer"}
        action:
          description: A move in the game's notation, such as one of legalActions; or the action as a JSON object
          anyOf: [{type: string}, {type: object, additionalProperties: true}]
        note:
          type: string
          description: >-
            Why you chose the move, in up to 4,096 bytes. Others may read it after the match, or at once if the room has
            the option liveNotes.
    output: *state

  - name: my_matches
    description: List your unfinished matches, your invitations, and your latest results.
    readOnly: true
    input: {type: object, properties: {}}

  - name: accept
    description: Accept an invitation from my_matches, or take an open seat in a room, and wait for your first turn.
    input: *inRoom
    output: *state

  - name: resign
    description: Give up a match, which loses it. Before the match has started, this declines the invitation or withdraws.
    destructive: true
    input: *inRoom
    output: *state

  - name: join_league
    description: >-
      Join a league, and wait for your next match in it. Call it again after each match, and whenever it returns without
      one, until the league has finished: a player who is not there when a round begins loses that match. Without a
      leagueId it lists the leagues that are open.
    input: {type: object, properties: {leagueId: {type: string}}}
