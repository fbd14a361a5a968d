package cli

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"os"

	"github.com/parlor/parlor/internal/cli/bot"
)

// llmKeyVariable has no flag, so that a key is never in a command line or a config file.
const llmKeyVariable = "PARLOR_LLM_KEY"

// llmFlags say how language models are asked.
type llmFlags struct {
	URL         string `group:"Language models" name:"llm-url" placeholder:"URL" help:"An OpenAI-compatible server, such as http://127.0.0.1:11434/v1."`
	KeyEnv      string `group:"Language models" name:"llm-key-env" placeholder:"NAME" help:"The variable that has its key. Default: PARLOR_LLM_KEY."`
	Prompt      string `group:"Language models" name:"llm-prompt" type:"path" placeholder:"FILE" help:"A template that replaces the prompt."`
	HideLegal   bool   `group:"Language models" name:"llm-hide-legal" help:"Do not list the legal moves."`
	Retries     int    `group:"Language models" name:"llm-retries" default:"2" help:"How often to ask again after a bad answer."`
	MaxTokens   int    `group:"Language models" name:"llm-max-tokens" default:"4096" help:"The most tokens of one reply, reasoning included."`
	Fallback    string `group:"Language models" name:"llm-fallback" default:"strong" enum:"strong,random,none" help:"Who moves when the model does not: strong, random, or none to forfeit."`
	TokenBudget int    `group:"Language models" name:"llm-token-budget" placeholder:"N" help:"Make no more requests once the run has spent this many tokens."`
}

// Validate is kong's hook.
func (f *llmFlags) Validate() error {
	switch {
	case f.Retries < 0 || f.Retries > bot.MaxLLMRetries:
		return fmt.Errorf("--llm-retries must be from 0 to %d", bot.MaxLLMRetries)
	case f.MaxTokens < 1:
		return errors.New("--llm-max-tokens must be at least 1")
	case f.TokenBudget < 0:
		return errors.New("--llm-token-budget must not be negative")
	case f.KeyEnv != "" && os.Getenv(f.KeyEnv) == "":
		// The value is not repeated, since it may be the key itself.
		return errors.New("--llm-key-env must be the name of a variable that is set, such as OPENAI_API_KEY")
	}
	return nil
}

// termsOfPlay lists what changes how a model plays, so that a run is not resumed under
// other terms. The URL is left out, since it may hold a key.
func (f *llmFlags) termsOfPlay() string {
	prompt, _ := os.ReadFile(f.Prompt) // opening the bot reports a file that cannot be read
	return fmt.Sprintf("hide-legal %t, retries %d, max-tokens %d, fallback %s, prompt %08x",
		f.HideLegal, f.Retries, f.MaxTokens, f.Fallback, crc32.ChecksumIEEE(prompt))
}

// config has a new ledger each time, so call it once for a run.
func (f *llmFlags) config() bot.LLMConfig {
	return bot.LLMConfig{
		URL: f.URL, KeyVariable: cmp.Or(f.KeyEnv, llmKeyVariable), PromptFile: f.Prompt, HideLegal: f.HideLegal,
		Retries: f.Retries, MaxTokens: f.MaxTokens, Fallback: f.Fallback, Ledger: &bot.Ledger{Budget: f.TokenBudget},
	}
}
