from rflimits.cli import main

main()
