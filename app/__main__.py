import gc
import sys


def main() -> int:
    # At the default of 700, collecting takes a tenth of the start-up and of a long job. Far above this,
    # megabytes of painted lines wait to be collected.
    gc.set_threshold(10_000)
    from shoka.app import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
