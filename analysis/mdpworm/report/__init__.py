"""The program mdpworm-report. All of it is internal."""
