"""The solving methods, each a short loop over shots."""
