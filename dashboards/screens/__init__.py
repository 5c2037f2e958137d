"""One module or package per tab, and what surrounds the tabs. None imports another."""
