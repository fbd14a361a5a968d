package email_test

import (
	"net/mail"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/email"
)

// FuzzRelayURL writes a password into a URL as an operator might, without escaping it. A refusal
// must not repeat it, and no URL may be accepted in which it has slipped out beyond the host.
func FuzzRelayURL(f *testing.F) {
	const secret = "hunter2"
	f.Add("smtp://games:", "@mail.example.com:587")
	f.Add("smtps://games:p%40", "@[2001:db8::1]/")
	f.Add("smtp://games:", "@localhost:25?starttls=off")
	f.Add("smtp://games:25/", "@mail.example.com")
	f.Add("smtp://games:25?", "@mail.example.com")
	f.Add("smtp://games:#", "@mail.example.com")
	f.Fuzz(func(t *testing.T, before, after string) {
		text := before + secret + after
		_, err := email.ParseRelay(text, &mail.Address{Address: "games@example.com"})
		if err != nil {
			require.NotContains(t, err.Error(), secret)
			return
		}
		accepted, err := url.Parse(text)
		require.NoError(t, err)
		require.NotContains(t, accepted.Path+accepted.RawQuery+accepted.Fragment, secret)
	})
}

// FuzzAddress checks that a header which holds an accepted address names that address alone.
func FuzzAddress(f *testing.F) {
	for _, address := range []string{"ada+bots@example.com", "o'neil.x@a-b.example", "ada@example.com, bob@example.com", "ada@example.com\r\nBcc: bob@example.com"} {
		f.Add(address)
	}
	f.Fuzz(func(t *testing.T, address string) {
		if email.CheckAddress(address) != nil {
			return
		}
		recipients, err := mail.ParseAddressList(address)
		require.NoError(t, err)
		require.Equal(t, []*mail.Address{{Address: address}}, recipients)
		require.Equal(t, "<"+address+">", recipients[0].String())
	})
}
