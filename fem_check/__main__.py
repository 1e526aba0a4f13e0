from fem_check.cli import main

raise SystemExit(main())
