"""What a schedule means: tables, explanations, comparisons, sweeps and replays."""
