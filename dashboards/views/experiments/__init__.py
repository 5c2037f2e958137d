"""What is shown of an experiment. Each part is a function of its rows alone.

`rows.experiment_of` recognises them, `rendering.figures` draws them, `keys.key` explains the
marks, and `findings.finding` says what they show.
"""
