package store

import "github.com/parlor/parlor/internal/compat/reversiclub"

// A match of the club is kept until its rounds are in both players' tallies.
func init() {
	retentionRules = append(retentionRules, retentionRule{
		waitsFor: untalliedClubPlayers, tables: []string{"club_timeouts", "club_tests"},
	})
}

func untalliedClubPlayers(tx *tx, match oldMatch) (playerIDs []string, err error) {
	if match.GameID != reversiclub.GameID {
		return nil, nil
	}
	for _, change := range match.Result.Ratings {
		var through int64
		if err := scanIfAny(tx.queryRow(`SELECT match_number FROM club_tallies WHERE player_id = $1`, change.PlayerID), &through); err != nil {
			return nil, err
		}
		if through < match.number {
			playerIDs = append(playerIDs, change.PlayerID)
		}
	}
	return playerIDs, nil
}
