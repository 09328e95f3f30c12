"""The problem and its answers: graph, instance, options, result and validator."""
