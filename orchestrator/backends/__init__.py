"""Where islands run: threads of this process, or Ray actors."""
