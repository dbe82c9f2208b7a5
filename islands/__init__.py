"""The contracts between problems and the orchestrator, and the genetic engine."""
