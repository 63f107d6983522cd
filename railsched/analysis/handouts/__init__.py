"""What is handed out: station sheets, customers' lists and exports."""
