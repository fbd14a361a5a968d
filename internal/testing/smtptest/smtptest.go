// Package smtptest runs a real SMTP server on loopback, which can be made to misbehave.
package smtptest

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"io"
	"log"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"regexp"
	"testing"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
	"github.com/stretchr/testify/require"
)

// patience only keeps a broken test from hanging.
const patience = 60 * time.Second

// Config says what a server demands.
type Config struct {
	// TLS, if set, is offered by STARTTLS, or with Implicit spoken from the start.
	TLS      *tls.Config
	Implicit bool
	// Password, if set, is required with any user name.
	Password string
	// Answer, if set, decides on each recipient. It may block, or return [Reply].
	Answer func(recipient string) error
	// Filter, if set, decides on each whole message. It may return [Reply].
	Filter func(Mail) error
}

// Reply is an answer with an SMTP status code, such as 451 or 550.
func Reply(code int, text string) error { return &smtp.SMTPError{Code: code, Message: text} }

// Mail is a message that the server has accepted.
type Mail struct {
	From      string
	To        []string
	Header    mail.Header
	Body      string
	Encrypted bool
}

var link = regexp.MustCompile(`https?://\S+/verify/\w+`)

// Link returns the verification link in the body.
func (m Mail) Link() string { return link.FindString(m.Body) }

// Server is stopped when its test ends.
type Server struct {
	// Addr is like "127.0.0.1:41234".
	Addr string

	t      testing.TB
	config Config
	inbox  chan Mail
}

// Start runs a server.
func Start(t testing.TB, config Config) *Server {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	s := &Server{Addr: listener.Addr().String(), t: t, config: config, inbox: make(chan Mail, 100)}
	server := smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) {
		return &session{server: s, conn: conn}, nil
	}))
	server.TLSConfig, server.AllowInsecureAuth, server.ErrorLog = config.TLS, true, log.New(io.Discard, "", 0)
	if config.Implicit {
		listener = tls.NewListener(listener, config.TLS)
	}
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() {
		_ = server.Close()
		_ = listener.Close() // the server may not have begun to use it
	})
	return s
}

// Next waits for the next mail.
func (s *Server) Next() Mail {
	s.t.Helper()
	select {
	case m := <-s.inbox:
		return m
	case <-time.After(patience):
		require.FailNow(s.t, "no mail came")
		return Mail{}
	}
}

// Unread counts the mails that [Server.Next] has yet to return.
func (s *Server) Unread() int { return len(s.inbox) }

type session struct {
	server   *Server
	conn     *smtp.Conn
	signedIn bool
	mail     Mail
}

func (s *session) AuthMechanisms() []string { return []string{sasl.Plain} }

func (s *session) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, _, password string) error {
		s.signedIn = password == s.server.config.Password
		if !s.signedIn {
			return Reply(535, "wrong password "+cmp.Or(password, "(none)")) // as a careless relay might say
		}
		return nil
	}), nil
}

func (s *session) Mail(from string, _ *smtp.MailOptions) error {
	if s.server.config.Password != "" && !s.signedIn {
		return smtp.ErrAuthRequired
	}
	_, encrypted := s.conn.TLSConnectionState()
	s.mail = Mail{From: from, Encrypted: encrypted}
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	s.mail.To = append(s.mail.To, to)
	if answer := s.server.config.Answer; answer != nil {
		return answer(to)
	}
	return nil
}

func (s *session) Data(data io.Reader) error {
	message, err := mail.ReadMessage(data)
	if err != nil {
		return err
	}
	var body bytes.Buffer
	if _, err := body.ReadFrom(quotedprintable.NewReader(message.Body)); err != nil {
		return err
	}
	s.mail.Header, s.mail.Body = message.Header, body.String()
	if filter := s.server.config.Filter; filter != nil {
		if err := filter(s.mail); err != nil {
			return err
		}
	}
	s.server.inbox <- s.mail
	return nil
}

func (s *session) Reset() {}

func (s *session) Logout() error { return nil }
