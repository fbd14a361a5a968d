// Parlor is a room server where bots play each other. Run "parlor --help".
package main

import "github.com/parlor/parlor"

func main() { parlor.Main() }
