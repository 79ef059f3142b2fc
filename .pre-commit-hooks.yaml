# Files in other people's formats are passed over, so `files` may be generous.
- id: grammar-ls-check
  name: grammar-ls check
  description: Report what is wrong in grammars, dictionaries and test files.
  language: python
  entry: grammar-ls check
  files: &ours (?i)\.(xml|sgml?|scsl|grf|dic|gtest)$
  require_serial: true

- id: grammar-ls-format
  name: grammar-ls format
  description: Lay out grammars and test files, without changing what they mean.
  language: python
  entry: grammar-ls format
  files: *ours

- id: grammar-ls-test
  name: grammar-ls test
  description: Run every .gtest file of the repository.
  language: python
  entry: grammar-ls test .
  files: (?i)\.(xml|sgml?|scsl|grf|dic|gtest|toml|txt|bin|inf)$
  pass_filenames: false
