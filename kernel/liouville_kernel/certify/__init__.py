"""The search for a certificate of a proof. Nothing here is trusted: what it finds has passed the checker."""
