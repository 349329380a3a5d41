"""What a plan says to people: actions, reasons, emissions and studies."""
