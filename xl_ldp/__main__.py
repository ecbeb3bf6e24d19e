from xl_ldp.cli import main

main()
