"""What an integration comes to: terms, answers, proofs and reasons."""
