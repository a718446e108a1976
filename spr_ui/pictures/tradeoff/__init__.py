"""The first screen of /tradeoff: how many people an ε takes, and what a report then reveals."""
