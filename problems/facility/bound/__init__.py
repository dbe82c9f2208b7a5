"""A lower bound, from prices that the customers offer in place of the rule that each is supplied."""
