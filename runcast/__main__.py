from runcast.cli import main

main()
