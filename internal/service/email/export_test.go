package email

import "crypto/x509"

// Trust has the relay believe one certificate.
func (r *Relay) Trust(certificate *x509.Certificate) {
	r.tls.RootCAs = x509.NewCertPool()
	r.tls.RootCAs.AddCert(certificate)
}

// MoveToLoopback keeps the rules for the host that was parsed, but dials this machine.
func (r *Relay) MoveToLoopback() { r.host = "127.0.0.1" }
