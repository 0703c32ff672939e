from rainatlas.cli import main

main()
