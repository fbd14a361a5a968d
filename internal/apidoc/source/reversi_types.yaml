components:
  responses:
    ReversiRefusal:
      description: "A refusal, with a 4xx or 5xx status"
      headers: {Retry-After: {description: "Seconds to wait, with status 429", schema: {type: integer}}}
      content: {application/json: {schema: {type: object, required: [error], properties: {error: {type: string}}}}}
  schemas:
    ReversiTime:
      description: In the server's time zone
      type: [string, "null"]
      pattern: "^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}$"
    ReversiSide: {enum: [a, b]}
    ReversiColor: {enum: [black, white]}
    ReversiBoard: {type: array, items: {type: array, items: {type: integer}}}
    ReversiUser: {type: object, required: [user_id, username], properties: {user_id: {type: integer}, username: {type: string}}}
    ReversiOverview:
      type: object
      required: [id, status, scheduled_at, seconds_until_start, players, match_score, winner, end_reason]
      properties:
        id: {type: string}
        status: {type: string}
        scheduled_at: {$ref: "#/components/schemas/ReversiTime"}
        seconds_until_start: {type: [integer, "null"]}
        players:
          type: object
          required: [a, b]
          properties:
            a:
              type: object
              allOf: [{$ref: "#/components/schemas/ReversiUser"}]
              required: [ready]
              properties:
                ready: {type: boolean}
            b:
              type: object
              allOf: [{$ref: "#/components/schemas/ReversiUser"}]
              required: [ready]
              properties:
                ready: {type: boolean}
        match_score:
          type: object
          required: [a, b, wins_to_lead]
          properties:
            a: {type: integer}
            b: {type: integer}
            wins_to_lead: {type: integer}
        winner: {type: [string, "null"]}
        end_reason: {type: [string, "null"]}
    ReversiColors:
      type: object
      required: [black, white]
      properties:
        black:
          type: object
          allOf: [{$ref: "#/components/schemas/ReversiUser"}]
          required: [discs]
          properties:
            discs: {type: integer}
        white:
          type: object
          allOf: [{$ref: "#/components/schemas/ReversiUser"}]
          required: [discs]
          properties:
            discs: {type: integer}
    ReversiTable:
      type: object
      allOf: [{$ref: "#/components/schemas/ReversiColors"}]
      required: [round, board, turn, turn_deadline]
      properties:
        round: {type: object, required: [number, status], properties: {number: {type: integer}, status: {type: string}}}
        board: {$ref: "#/components/schemas/ReversiBoard"}
        turn: {enum: [black, white, null]}
        turn_deadline: {$ref: "#/components/schemas/ReversiTime"}
    ReversiTerms:
      type: object
      required: [move_timeout_sec, wins_to_lead, illegal_move_policy, illegal_move_policy_label, illegal_move_forfeit]
      properties:
        move_timeout_sec: {type: number}
        wins_to_lead: {type: integer}
        illegal_move_policy: {enum: [reject, forfeit]}
        illegal_move_policy_label: {type: string}
        illegal_move_forfeit: {type: boolean}
    ReversiRules:
      type: object
      allOf: [{$ref: "#/components/schemas/ReversiTerms"}]
      required: [format, description, ready_ttl_sec, alternating_colors, timeout_forfeit, no_show_forfeit, disconnect_forfeit, acceptance_required, your_first_round_color]
      properties:
        format: {type: string}
        description: {type: string}
        ready_ttl_sec: {type: number}
        alternating_colors: {type: boolean}
        timeout_forfeit: {type: boolean}
        no_show_forfeit: {type: boolean}
        disconnect_forfeit: {type: boolean}
        acceptance_required: {type: boolean}
        your_first_round_color: {$ref: "#/components/schemas/ReversiColor"}
    ReversiGame:
      type: object
      allOf: [{$ref: "#/components/schemas/ReversiOverview"}, {$ref: "#/components/schemas/ReversiTable"}]
      required: [legal_moves, awaiting_acceptance, your_turn, your_ready, your_can_accept, your_can_withdraw, your_side, your_color, rules, accepted_at, created_at, updated_at]
      properties:
        legal_moves: {type: array, items: {type: string}}
        awaiting_acceptance: {type: boolean}
        your_turn: {type: boolean}
        your_ready: {type: boolean}
        your_can_accept: {type: boolean}
        your_can_withdraw: {type: boolean}
        your_side: {$ref: "#/components/schemas/ReversiSide"}
        your_color: {$ref: "#/components/schemas/ReversiColor"}
        rules: {$ref: "#/components/schemas/ReversiRules"}
        accepted_at: {$ref: "#/components/schemas/ReversiTime"}
        created_at: {$ref: "#/components/schemas/ReversiTime"}
        updated_at: {$ref: "#/components/schemas/ReversiTime"}
    ReversiListing:
      type: object
      allOf: [{$ref: "#/components/schemas/ReversiOverview"}, {$ref: "#/components/schemas/ReversiTerms"}]
      required: [finished_at]
      properties:
        finished_at: {$ref: "#/components/schemas/ReversiTime"}
    ReversiIllegalMove:
      type: object
      required: [notation, error_message, move_index]
      properties:
        notation: {type: string}
        error_message: {type: string}
        move_index: {type: [integer, "null"]}
    ReversiRejection:
      type: object
      required: [error, illegal_move, game, retry_allowed, same_turn_deadline]
      properties:
        error: {type: string}
        illegal_move:
          type: object
          allOf: [{$ref: "#/components/schemas/ReversiIllegalMove"}]
          required: [legal_moves, your_turn, turn_deadline]
          properties:
            legal_moves: {type: array, items: {type: string}}
            your_turn: {type: boolean}
            turn_deadline: {$ref: "#/components/schemas/ReversiTime"}
        game: {$ref: "#/components/schemas/ReversiGame"}
        retry_allowed: {type: boolean}
        same_turn_deadline: {type: boolean}
    ReversiConnection:
      type: object
      required: [side, username, status_label, connected, status, last_seen_at, seconds_since_seen, ready_ttl_sec]
      properties:
        side: {$ref: "#/components/schemas/ReversiSide"}
        username: {type: string}
        status_label: {type: string}
        connected: {type: boolean}
        status: {enum: [online, offline]}
        last_seen_at: {$ref: "#/components/schemas/ReversiTime"}
        seconds_since_seen: {type: [integer, "null"]}
        ready_ttl_sec: {type: number}
    ReversiSetup:
      type: object
      required: [api_base, match_id, live_url, auth_header, sample_command, endpoints, poll_interval_sec]
      properties:
        api_base: {type: string}
        match_id: {type: string}
        live_url: {type: string}
        auth_header: {type: string}
        sample_command: {type: string}
        endpoints:
          type: object
          required: [poll, rules, move, live_json]
          properties:
            poll: {type: string}
            rules: {type: string}
            move: {type: string}
            live_json: {type: string}
        poll_interval_sec: {type: number}
    ReversiLive:
      type: object
      allOf: [{$ref: "#/components/schemas/ReversiOverview"}, {$ref: "#/components/schemas/ReversiTable"}]
      required: [viewer_count, connections, recent_moves, rules, ai_setup]
      properties:
        viewer_count: {type: integer}
        connections:
          type: object
          required: [a, b]
          properties:
            a: {$ref: "#/components/schemas/ReversiConnection"}
            b: {$ref: "#/components/schemas/ReversiConnection"}
        recent_moves:
          type: array
          items:
            type: object
            required: [move_notation, username, created_at]
            properties:
              move_notation: {type: string}
              username: {type: string}
              created_at: {$ref: "#/components/schemas/ReversiTime"}
        rules: {$ref: "#/components/schemas/ReversiTerms"}
        ai_setup: {$ref: "#/components/schemas/ReversiSetup"}
    ReversiMove:
      type: object
      required: [move_number, notation, username, color, created_at]
      properties:
        move_number: {type: integer}
        notation: {type: string}
        username: {type: string}
        color: {$ref: "#/components/schemas/ReversiColor"}
        created_at: {$ref: "#/components/schemas/ReversiTime"}
    ReversiPosition:
      type: object
      required: [step, black_discs, white_discs, label, turn, board]
      properties:
        step: {type: integer}
        black_discs: {type: integer}
        white_discs: {type: integer}
        label: {type: string}
        turn: {type: string}
        board: {$ref: "#/components/schemas/ReversiBoard"}
        authoritative: {type: boolean}
    ReversiFrame:
      anyOf:
        - {$ref: "#/components/schemas/ReversiPosition"}
        - {type: object, allOf: [{$ref: "#/components/schemas/ReversiPosition"}, {$ref: "#/components/schemas/ReversiMove"}]}
    ReversiRound:
      type: object
      allOf: [{$ref: "#/components/schemas/ReversiColors"}]
      required: [round_number, moves, replay_frames, opening_replay_frames, replay_consistent, replay_diverged_at, illegal_move, final_board, winner, end_reason, end_reason_label]
      properties:
        round_number: {type: integer}
        moves: {type: array, items: {$ref: "#/components/schemas/ReversiMove"}}
        replay_frames: {type: array, items: {$ref: "#/components/schemas/ReversiFrame"}}
        opening_replay_frames: {type: array, items: {$ref: "#/components/schemas/ReversiFrame"}}
        replay_consistent: {type: boolean}
        replay_diverged_at: {type: [integer, "null"]}
        illegal_move:
          anyOf:
            - type: object
              allOf: [{$ref: "#/components/schemas/ReversiIllegalMove"}]
              required: [username, created_at]
              properties:
                username: {type: string}
                created_at: {$ref: "#/components/schemas/ReversiTime"}
            - {type: "null"}
        final_board: {$ref: "#/components/schemas/ReversiBoard"}
        winner: {type: [string, "null"]}
        end_reason: {type: [string, "null"]}
        end_reason_label: {type: [string, "null"]}
    ReversiTest:
      type: object
      required: [id, match_id, status, checks, ai_setup, created_at]
      properties:
        id: {type: string}
        match_id: {type: string}
        status: {type: string}
        checks:
          type: array
          items:
            type: object
            required: [id, label, done]
            properties:
              id: {type: string}
              label: {type: string}
              done: {type: boolean}
        ai_setup: {$ref: "#/components/schemas/ReversiSetup"}
        created_at: {$ref: "#/components/schemas/ReversiTime"}
