# One machine. `microzone run` uses this profile unless you name another.
scheduler: greedy
drop-metadata: true
