"""The tube's calculators, a package each: from a case, through the mechanics, to a result."""
