from railsched.cli import main

raise SystemExit(main())
