from orientviz.cli import main

raise SystemExit(main())
