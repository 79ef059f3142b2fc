"""`python -m grammar_ls`."""

from grammar_ls.cli import main

if __name__ == "__main__":
    main()
