# The surest steps come first. What they tag is one token, which later steps cannot split.
"date.fst2" Merge Enabled 1 0
"organisation.fst2" Merge Enabled 1 0
"person.fst2" Merge Enabled 1 0
"list.fst2" Merge Enabled * 0
"known.fst2" Merge Enabled 1 @
"place.fst2" Merge Enabled 1 0
"known.fst2" Merge Enabled 1 @  # Again, now that there are places.
