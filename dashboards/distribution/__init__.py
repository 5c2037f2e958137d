"""The Distribution screen: the law of y at one x, and a check on unseen rows."""
