"""What the optimum is held against: baselines, the linear program and audits."""
