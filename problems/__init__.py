"""One folder per problem; `files` holds the reading, writing and drawing that they share."""
