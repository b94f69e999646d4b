from escapement.cli import main

main()
