"""Networks to measure on: LINERLIB's, and generated ones like them."""
