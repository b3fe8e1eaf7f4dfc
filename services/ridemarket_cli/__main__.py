from ridemarket_cli.main import main

main()
