import sys

from shoka.app.collector import collect_less_often, importing


def main() -> int:
    collect_less_often()
    with importing():
        from shoka.app import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
