package email

import (
	"regexp"
	"strings"

	"github.com/parlor/parlor/wsproto"
)

const maxAddressBytes = 254

// plainAddress is stricter than RFC 5322. The address is the one text of a user's that a
// header carries, so it may hold nothing that a mail server could read as a second address,
// a route or an encoded word: no space, quote, comma, %, ! or ?.
var plainAddress = regexp.MustCompile(`^[\w+='&#$*/^{}~-]+(\.[\w+='&#$*/^{}~-]+)*@[A-Za-z0-9][A-Za-z0-9-]*(\.[A-Za-z0-9][A-Za-z0-9-]*)+$`)

// ErrBadAddress refuses an address that no mail is sent to.
var ErrBadAddress = wsproto.Errorf(wsproto.CodeEmailInvalid,
	"email must be one plain address in ASCII, such as ada@example.com").With("field", "email")

// CheckAddress returns [ErrBadAddress] unless mail may be sent to the address.
func CheckAddress(address string) error {
	if len(address) > maxAddressBytes || !plainAddress.MatchString(address) {
		return ErrBadAddress
	}
	return nil
}

// mailboxOf returns one text for the spellings that usually reach the same inbox, such as
// Ada.L+1@example.com and adal@example.com, so that they share a limit.
func mailboxOf(address string) string {
	local, domain, _ := strings.Cut(strings.ToLower(address), "@")
	local, _, _ = strings.Cut(local, "+")
	return strings.ReplaceAll(local, ".", "") + "@" + domain
}
