import gc
import sys


def main() -> int:
    gc.set_threshold(
        50_000
    )  # at the default of 700, collecting takes a tenth of the start-up and of a long job
    from shoka.app import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
