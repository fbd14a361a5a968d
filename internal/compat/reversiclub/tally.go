package reversiclub

import "context"

// TallyRounds brings players' records of rounds up to date, after which their
// matches may be deleted.
func TallyRounds(ctx context.Context, store Store, playerIDs []string) error {
	records := Club{Config: Config{Store: store}}
	for _, id := range playerIDs {
		if _, err := records.RoundRecord(ctx, id); err != nil {
			return err
		}
	}
	return nil
}
